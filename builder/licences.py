"""The licences of everything that the page ships."""

import json
import re
import zipfile

from builder.downloads import PYODIDE, WHEELS
from builder.environment import NODE_MODULES, ROOT


def _standard(name: str) -> str:
    return json.loads((NODE_MODULES / "spdx-license-list" / "licenses" / f"{name}.json").read_bytes())["licenseText"]


def licence_text() -> str:
    version = json.loads((PYODIDE / "package.json").read_bytes())["version"]
    sections = {
        f"Pyodide {version}, unmodified. Its source is the GitHub repository pyodide/pyodide": _standard("MPL-2.0"),
        "CPython, Copyright (c) 2001 Python Software Foundation; shipped as bytecode": _standard("Python-2.0.1"),
        "plotly.js": (NODE_MODULES / "plotly.js-cartesian-dist-min" / "LICENSE").read_text(encoding="utf-8"),
        "The EPSG dataset and EGM96": (ROOT / "geocore" / "data" / "README.md").read_text(encoding="utf-8"),
    }
    for wheel in sorted(WHEELS.glob("*.whl")):
        with zipfile.ZipFile(wheel) as archive:
            for name in archive.namelist():
                if re.search(r"\.dist-info/.*(LICEN[CS]E|COPYING)[^/]*$", name):
                    sections[name] = archive.read(name).decode(errors="replace")
    return "".join(f"{'=' * 78}\n{title}\n{'=' * 78}\n\n{text.strip()}\n\n" for title, text in sections.items())
