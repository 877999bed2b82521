"""Run the library's tests inside the Pyodide bundle that the page ships."""

import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

_PYTEST = ("pytest", "_pytest", "pluggy", "iniconfig", "packaging", "pygments")  # all pure Python
_SHARES = 2


def outside() -> None:
    from concurrent.futures import ThreadPoolExecutor

    from builder.environment import CACHE, node

    runner = CACHE / "pytest"
    shutil.rmtree(runner, ignore_errors=True)
    for name in _PYTEST:
        if (package := find_spec(name)) and package.origin:
            shutil.copytree(Path(package.origin).parent, runner / name, ignore=shutil.ignore_patterns("__pycache__"))
    if (shim := find_spec("py")) and shim.origin:
        shutil.copy(shim.origin, runner)
    with ThreadPoolExecutor(_SHARES) as pool:
        list(pool.map(lambda share: node("inside.mjs", "builder/bundle_tests.py", str(share)), range(_SHARES)))


class _Share:
    """A plugin that keeps the first case of each sweep, and leaves every other test to the other process."""

    def pytest_collection_modifyitems(self, items: list[Any]) -> None:
        firsts = {item.function: item for item in reversed(items)}
        kept = [item for item in items if not item.get_closest_marker("sweep") or firsts[item.function] is item]
        items[:] = kept[int(sys.argv[1]) :: _SHARES]


def inside() -> None:
    """The tests are copied out of the checkout, so that only the bundle's own geocore can be imported."""
    sys.path.append("/project/.cache/pytest")
    import pytest

    shutil.copytree("/project/tests", "/run/tests", ignore=shutil.ignore_patterns("__pycache__", "browser", "native"))
    shutil.copy("/project/pyproject.toml", "/run")
    os.chdir("/run")
    if status := pytest.main(["tests", "-p", "no:faulthandler", "--capture=sys"], [_Share()]):
        raise RuntimeError(f"pytest ended with {status!r}")


if __name__ == "__main__":
    (inside if sys.platform == "emscripten" else outside)()
