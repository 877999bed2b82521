"""Finding a browser for the tests and the benchmark, or installing one."""

import os
import shutil
from pathlib import Path

from builder.environment import PYTHON, BuildError, run

# Without these, Chromium calls its maker's hosts at every start.
QUIET = (
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
_PLACES = {
    "chromium": (
        *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"),
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        "/Applications/Chromium.app/Contents/MacOS/Chromium",
        *(
            f"${{{root}}}/Google/Chrome/Application/chrome.exe"
            for root in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
        ),
    ),
    "firefox": (
        "firefox-esr",
        "firefox",
        "/Applications/Firefox.app/Contents/MacOS/firefox",
        "${PROGRAMFILES}/Mozilla Firefox/firefox.exe",
    ),
}


def find_browser(name: str) -> str | None:
    """The program named by GEOCORE_CHROMIUM or GEOCORE_FIREFOX, or one in a usual place."""
    places = (os.environ.get(f"GEOCORE_{name.upper()}", ""), *map(os.path.expandvars, _PLACES[name]))
    return next(filter(None, map(shutil.which, filter(None, places))), None)


def ensure_browsers() -> None:
    """Chromium is needed. Firefox is tested if it is there, and installed where that is as easy."""
    packages = [
        package for name, package in (("chromium", "chromium"), ("firefox", "firefox-esr")) if not find_browser(name)
    ]
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    if packages and as_root and Path("/etc/debian_version").exists():
        try:
            run("apt-get", "update", "-qq")
            run("env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "install", "-y", "-qq", *packages)
        except BuildError as error:
            print(error)
    if not find_browser("chromium"):
        run(PYTHON, "-m", "playwright", "install", "chromium")
