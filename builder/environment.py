"""The build's own Python environment and Node packages, at pinned versions."""

import hashlib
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


def once(name: str, inputs: list[Path], step: Callable[[], None]) -> None:
    """Run a step unless it already succeeded with these very inputs."""
    stamp, state = CACHE / f"{_VENV.name}-{name}.done", digest(*(path.read_bytes() for path in inputs))
    if not stamp.exists() or stamp.read_text() != state:
        stamp.unlink(missing_ok=True)
        step()
        stamp.write_text(state)


def prepare(*groups: str) -> None:
    """Install the Python packages of builder/requirements-GROUP.txt, and the Node packages."""
    if not PYTHON.exists():
        for stamp in CACHE.glob("*.done"):
            stamp.unlink()
        run(sys.executable, "-m", "venv", _VENV)
    for group in groups:
        _install(ROOT / "builder" / f"requirements-{group}.txt")
    if not NODE_MODULES.exists():
        (CACHE / f"{_VENV.name}-node.done").unlink(missing_ok=True)
    once("node", [ROOT / "package-lock.json"], lambda: tool("npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund"))


def _install(requirements: Path) -> None:
    once(requirements.stem, [requirements], lambda: run(PYTHON, "-m", "pip", "install", "--quiet", "-r", requirements))
