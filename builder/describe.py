"""Run inside the finished bundle: import all that the library imports, and describe its forms for the page."""

import ast
import importlib
import json
import sys
from pathlib import Path

from geocore.formats.limits import MOST_PROJECT_BYTES
from geocore.messages import LANGUAGES, catalogue
from geocore.project.file import envelope
from geocore.report.front import SHEET
from geocore.tools.forms import forms

# Python words these for the page, whose script thus needs no copy of them.
WORDED_IN_PYTHON = (
    *("about", "cli", "doubt", "failed", "left_out", "not_made", "note"),
    *("passed", "plot", "question", "route", "verdict", "warning"),
)


def page_texts(language: str) -> dict[str, str]:
    return {key: text for key, text in catalogue(language).items() if key.partition(".")[0] not in WORDED_IN_PYTHON}


def check_imports(root: Path) -> None:
    """Also those inside functions, so that trimming cannot remove a module which only one job needs."""
    for path in [root / "app.py", *(root / "geocore").rglob("*.py")]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    importlib.import_module(alias.name)
            elif isinstance(node, ast.ImportFrom) and node.module:
                module = __import__(node.module, fromlist=[alias.name for alias in node.names])
                for alias in node.names:
                    getattr(module, alias.name)


if __name__ == "__main__":
    check_imports(Path.cwd())
    facts = {"texts": {language: page_texts(language) for language in LANGUAGES}, "sheet": SHEET}
    Path(sys.argv[1]).write_text(
        json.dumps(forms() | facts | {"envelope": envelope(), "mostBytes": MOST_PROJECT_BYTES})
    )
