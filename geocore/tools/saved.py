"""One job as a file of the project format's version 1. A saved fit is such a file, with what the fit gave."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from geocore.formats.nesting import parse_json
from geocore.messages import GeocoreError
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


def saved_state(text: str, tools: Sequence[str]) -> tuple[str, Any]:
    """The tool and the state of a text that holds one job of these."""
    try:
        data = parse_json(text)
        ((name, state),) = data["tools"].items()
        if (data["format"], data["version"]) == (FORMAT, 1) and name in tools:
            return name, state
    except (ValueError, LookupError, TypeError, AttributeError):
        pass
    raise GeocoreError("error.no_single_job")


def inputs_of(text: str) -> str:
    """Of a job that has been read, for printing."""
    (state,) = json.loads(text)["tools"].values()
    return "\n\n".join(filter(None, (one["text"].strip() for one in state["inputs"].values())))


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
