"""What build.py can be asked to do."""

import argparse
import os
import sys
from contextlib import suppress

from builder.browsers import ensure_browsers
from builder.environment import DIST, NODE_MODULES, PYTHON, BuildError, prepare, run, tool
from builder.server import make_server
from builder.site import build_site

_STEPS = ("lint", "native", "bundle", "browser")


def _serve(port: int) -> None:
    try:
        server = make_server(DIST, port)
    except OSError as error:
        raise BuildError(f"Cannot serve on port {port} ({error.strerror}). Choose another with --port.") from None
    print(f"Geocore is at http://localhost:{server.server_port}/ (Ctrl+C stops it)", flush=True)
    with server, suppress(KeyboardInterrupt):
        server.serve_forever()


def _test(steps: list[str], distribution: str | None) -> None:
    prepare("build", "test")
    # Two processes share two cores, and many tests start a Python that would compile the library anew.
    os.environ.update(OPENBLAS_NUM_THREADS="1", PYTHONDONTWRITEBYTECODE="")
    if "lint" in steps:
        tool("ruff", "check", ".")
        tool("ruff", "format", "--check", ".")
        tool("mypy")
        tool("lint-imports", "--no-cache")
        tool("node", NODE_MODULES / "eslint" / "bin" / "eslint.js", ".")
        tool(
            "node",
            NODE_MODULES / "prettier" / "bin" / "prettier.cjs",
            "--check",
            "static",
            "geocore/**/*.js",
            "builder",
            "*.js",
        )
    if "native" in steps:
        run(
            PYTHON,
            "-m",
            "pytest",
            "tests",
            "geocore",
            "--doctest-modules",
            "--ignore=tests/browser",
            "--ignore=geocore/__main__.py",
            "--numprocesses=2",
            "--dist=worksteal",
        )
    if {"bundle", "browser"} & set(steps):
        build_site(distribution)
    if "bundle" in steps:
        run(PYTHON, "-m", "builder.bundle_tests")
    if "browser" in steps:
        ensure_browsers()
        run(PYTHON, "-m", "pytest", "tests/browser", "--numprocesses=2", "--dist=worksteal")


def main() -> int:
    parser = argparse.ArgumentParser("python build.py", description="Build, serve, test or benchmark Geocore.")
    parser.add_argument("command", nargs="?", default="build", choices=("build", "serve", "test", "bench"))
    parser.add_argument("--port", type=int, default=8000, help="for serve")
    parser.add_argument("--only", action="append", help=f"for test: {', '.join(_STEPS)}; for bench: a group's name")
    parser.add_argument("--gama", metavar="PATH", help="for bench: a gama-local program to compare with")
    parser.add_argument(
        "--pyodide-dist", metavar="DIR_OR_URL", help="take numpy and scipy from an official Pyodide distribution"
    )
    arguments = parser.parse_args()
    if arguments.command == "test" and not set(arguments.only or ()) <= set(_STEPS):
        parser.error(f"--only takes {', '.join(_STEPS)}")
    try:
        if arguments.command == "test":
            _test(arguments.only or list(_STEPS), arguments.pyodide_dist)
            return 0
        build_site(arguments.pyodide_dist)
        if arguments.command == "serve":
            _serve(arguments.port)
        elif arguments.command == "bench":
            prepare("test")
            ensure_browsers()
            run(
                PYTHON,
                "-m",
                "builder.bench",
                *(arguments.only or ()),
                *(["--gama", arguments.gama] if arguments.gama else []),
            )
    except BuildError as error:
        print(error, file=sys.stderr)
        return 1
    return 0
