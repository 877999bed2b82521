"""One job as a file of the project format's version 1. A saved fit is such a file, with what the fit gave."""

import json
from typing import Any

import numpy as np

from geocore.report.cells import as_json
from geocore.report.model import Report
from geocore.tools.declarations import Tool
from geocore.version import __version__

FORMAT = "geocore-project"
_OF_FURTHER_POINTS = ("inverse", "given", "between", "drawing_heights")
_SAME = 1e-4  # metres by which a fit may differ from its saved self


def job_text(tool: str, state: dict[str, Any], **more: Any) -> str:
    data = {"format": FORMAT, "version": 1, "program": __version__, "tools": {tool: state}} | more
    return json.dumps(data, ensure_ascii=False, indent=1) + "\n"


def fit_text(tool: Tool, state: dict[str, Any], report: Report) -> str:
    """The job without the points it was applied to, and what it gave, to check it by."""
    inputs = {key: value for key, value in state["inputs"].items() if key not in tool.applied}
    options = {key: value for key, value in state["options"].items() if key not in _OF_FURTHER_POINTS}
    check = [] if report.fingerprint is None else report.fingerprint.round(6).tolist()
    fit = {"summary": as_json(Report(report.headline, report.checks, report.summary))["summary"], "check": check}
    return job_text(tool.name, {"inputs": inputs, "options": options}, fit=fit)


def is_check(check: Any) -> bool:
    return isinstance(check, list) and all(isinstance(value, int | float) and abs(value) < 1e15 for value in check)


def has_changed(report: Report, check: list[float]) -> bool:
    """A saved fit is computed again from its points, which must give what was saved."""
    found = report.fingerprint
    return found is None or found.shape != (len(check),) or not np.allclose(found, check, rtol=0, atol=_SAME)
