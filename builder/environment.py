"""The build's own Python environment and Node packages, at pinned versions."""

import hashlib
import json
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHE, DIST, NODE_MODULES = ROOT / ".cache", ROOT / "dist", ROOT / "node_modules"
_VENV = CACHE / f"python{sys.version_info.major}.{sys.version_info.minor}"
_SCRIPTS = _VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = _SCRIPTS / ("python.exe" if os.name == "nt" else "python")
# Fails unless this is an environment of its own, with pip, and with every file that pip says it has installed.
_CHECK_FILES = """
import csv, pathlib, sys, sysconfig, pip
assert sys.prefix != sys.base_prefix
site = pathlib.Path(sysconfig.get_path("purelib"))
for package in site.glob("*.dist-info"):
    names = (row[0] for row in csv.reader((package / "RECORD").read_text(encoding="utf-8").splitlines()))
    assert all(name.endswith(".pyc") or (site / name).exists() for name in names)
"""


class BuildError(Exception):
    """Ends the build with its message."""


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(parts)).hexdigest()


def run(*command: str | Path) -> None:
    """Run a command in the project's folder, with the environment's programs first on the path."""
    variables = os.environ | {"PATH": f"{_SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}", "PYTHONUTF8": "1"}
    sys.stdout.flush()
    if subprocess.run(command, cwd=ROOT, env=variables, check=False).returncode:
        raise BuildError(f"This step failed: {' '.join(map(str, command))}")


def tool(name: str, *arguments: str | Path) -> None:
    """Run one of the environment's own programs."""
    run(_SCRIPTS / name, *arguments)


def node(script: str, *arguments: str | Path) -> None:
    """Run a script of builder/node. Node can deadlock at exit while it compiles in the background, so that is off."""
    flags = "--no-concurrent-sparkplug", "--no-concurrent-recompilation"
    tool("node", *flags, ROOT / "builder" / "node" / script, *arguments)


def once(name: str, inputs: list[Path], step: Callable[[], None], intact: Callable[[], bool]) -> None:
    """Run a step unless it already succeeded with these very inputs, and what it made is `intact`."""
    stamp, state = CACHE / f"{_VENV.name}-{name}.done", digest(*(path.read_bytes() for path in inputs))
    if not stamp.exists() or stamp.read_text() != state or not intact():
        stamp.unlink(missing_ok=True)
        step()
        stamp.write_text(state)


def prepare(*groups: str) -> None:
    """Install the Python packages of builder/requirements-GROUP.txt, and the Node packages.

    What an interrupted build or a cleaning of the disk has left half made is made again.
    """
    prepare_python(_VENV, [ROOT / "builder" / f"requirements-{group}.txt" for group in groups])
    install = "ci", "--ignore-scripts", "--no-audit", "--no-fund"
    once("node", [ROOT / "package-lock.json"], lambda: tool("npm", *install), _has_node_packages)


def prepare_python(folder: Path, lists: list[Path]) -> None:
    python = folder / PYTHON.relative_to(_VENV)

    if not python.exists() or subprocess.run([python, "-c", _CHECK_FILES], capture_output=True, check=False).returncode:
        run(sys.executable, "-m", "venv", "--clear", folder)
    run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *(f"-r{path}" for path in lists))


def _has_node_packages() -> bool:
    names = json.loads((ROOT / "package.json").read_bytes())["devDependencies"]
    return all((NODE_MODULES / name / "package.json").exists() for name in names)
