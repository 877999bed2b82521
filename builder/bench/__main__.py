"""`python build.py bench` runs this."""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from builder.bench.browser import Browsers
from builder.bench.groups import GROUPS, Bench


def main() -> None:
    parser = argparse.ArgumentParser("python build.py bench")
    parser.add_argument("groups", nargs="*")
    parser.add_argument("--gama")
    arguments = parser.parse_args()
    if not set(arguments.groups) <= GROUPS.keys():
        parser.error(f"--only takes {', '.join(GROUPS)}")

    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| work | measured | against | ratio | target | |\n|---|---|---|---|---|---|")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        bench = Bench(Browsers(playwright, Path(folder)), Path(folder), arguments.gama)
        for name in arguments.groups or GROUPS:
            for row in GROUPS[name](bench):
                print(row, flush=True)


main()
