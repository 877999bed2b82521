"""`python build.py bench` runs this."""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from builder.bench import verdicts
from builder.bench.browser import Browsers
from builder.bench.groups import GROUPS, Bench


def main() -> None:
    parser = argparse.ArgumentParser("python build.py bench")
    parser.add_argument("groups", nargs="*")
    parser.add_argument("--gama")
    arguments = parser.parse_args()
    names = arguments.groups or [*GROUPS, "verdicts"]
    if not set(names) <= {*GROUPS, "verdicts"}:
        parser.error(f"--only takes {', '.join(GROUPS)} or verdicts")

    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    if timed := [name for name in names if name in GROUPS]:
        _time(timed, arguments.gama)
    if "verdicts" in names:
        for row in verdicts.table():
            print(row, flush=True)


def _time(names: list[str], gama: str | None) -> None:
    print("| work | measured | against | ratio | target | |\n|---|---|---|---|---|---|")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        bench = Bench(Browsers(playwright, Path(folder)), Path(folder), gama)
        for name in names:
            for row in GROUPS[name](bench):
                print(row, flush=True)
    print()


main()
