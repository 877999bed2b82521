"""The project file: every input and setting as one versioned JSON. A saved fit is a project with one tool."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geocore.formats.instruments.registry import recognise
from geocore.geoid.choice import SURFACES
from geocore.messages import GeocoreError, Message
from geocore.report.cells import as_json
from geocore.report.document import SHEET, Section
from geocore.report.model import Report
from geocore.tools.job import Job
from geocore.tools.registry import TOOLS
from geocore.version import __version__

FORMAT, VERSION = "geocore-project", 1
_SAME = 1e-4  # metres by which a fit may differ from its saved self
_FEW_FIGURES = 200  # two for each point; only among few points has the automatic choice changed


@dataclass(frozen=True)
class Project:
    sheet: dict[str, str]
    tools: dict[str, dict[str, Any]]  # complete states, of the tools that the file has
    fit: dict[str, Any] | None = None

    def jobs(self) -> list[Job]:
        """One for each tool that has input."""
        jobs = (Job(TOOLS[name], state) for name, state in self.tools.items())
        return [job for job in jobs if any(job.text(one.key) for one in job.tool.inputs)]

    def fit_warnings(self) -> list[Message]:
        """A saved fit is computed again from its points; say so if that no longer gives what was saved."""
        for job in self.jobs() if self.fit and self.fit["check"] else ():
            found, saved = job.run().fingerprint, np.array((self.fit or {})["check"])
            if found is None or found.shape != saved.shape or not np.allclose(found, saved, rtol=0, atol=_SAME):
                return [Message("warning.fit_changed")]
        return []


def is_project(text: str) -> bool:
    return text.lstrip().startswith("{") and not recognise(text)


def read_project(text: str) -> Project:
    try:
        data = json.loads(text)
        json.dumps(data, ensure_ascii=False).encode()  # refuses half a surrogate pair, which no file could hold again
    except (ValueError, RecursionError):
        raise GeocoreError("error.project_damaged") from None
    if (
        not isinstance(data, dict)
        or data.get("format") != FORMAT
        or type(data.get("version")) is not int
        or data["version"] < 1
    ):
        raise GeocoreError("error.project_damaged")
    if data["version"] > VERSION:
        raise GeocoreError("error.project_newer", version=data["version"], known=VERSION)
    sheet, tools, fit = data.get("sheet", {}), data.get("tools"), data.get("fit")
    _require("sheet", isinstance(sheet, dict) and sheet.keys() <= set(SHEET) and _all_are(sheet.values(), str))
    _require("tools", isinstance(tools, dict) and tools.keys() <= TOOLS.keys())
    if fit is not None:
        _require("fit", isinstance(fit, dict) and len(data["tools"]) == 1 and isinstance(fit.get("check"), list))
        _require("fit", _all_are(fit["check"], int, float) and all(abs(value) < 1e15 for value in fit["check"]))
    states = {name: tool.normalise(data["tools"][name]) for name, tool in TOOLS.items() if name in data["tools"]}
    return _with_saved_surface(Project(dict.fromkeys(SHEET, "") | sheet, states, fit))


def _with_saved_surface(saved: Project) -> Project:
    """A geoid keeps the surface that it was saved with, also where the automatic choice would now be another."""
    state, summary = saved.tools.get("geoid"), (saved.fit or {}).get("summary")
    if not (saved.fit and state and isinstance(summary, dict) and state["options"]["model"] == "auto"):
        return saved
    if summary.get("model") not in list(SURFACES) or len(saved.fit["check"]) > _FEW_FIGURES or not saved.fit_warnings():
        return saved
    named = replace(saved, tools={"geoid": state | {"options": state["options"] | {"model": summary["model"]}}})
    return saved if named.fit_warnings() else named


def _all_are(values: Iterable[Any], *kinds: type) -> bool:
    return all(isinstance(value, kinds) for value in values)


def _require(name: str, condition: bool) -> None:
    if not condition:
        raise GeocoreError("error.project_entry", name=name)


def envelope() -> dict[str, Any]:
    """What every project file begins with."""
    return {"format": FORMAT, "version": VERSION, "program": __version__}


def write_project(tools: dict[str, Any], **more: Any) -> str:
    return json.dumps(envelope() | {"tools": tools} | more, ensure_ascii=False, indent=1) + "\n"


def write_fit(job: Job, report: Report) -> str:
    """The job without the points it was applied to, and what it gave, to check it by."""
    inputs = {key: value for key, value in job.state["inputs"].items() if key not in job.tool.applied}
    # These two options belong to one list of further points.
    options = {key: value for key, value in job.state["options"].items() if key not in ("inverse", "given")}
    check = [] if report.fingerprint is None else report.fingerprint.round(6).tolist()
    fit = {"summary": as_json(Report(report.headline, report.checks, report.summary))["summary"], "check": check}
    return write_project({job.tool.name: {"inputs": inputs, "options": options}}, fit=fit)


def section(job: Job, report: Report) -> Section:
    """A computed job's part of the printed report."""
    inputs = [(job.label(one.key), job.text(one.key)) for one in job.tool.inputs if job.text(one.key)]
    return Section(job.tool.name, report, job.options_in_force(), inputs)
