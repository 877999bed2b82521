"""The project file: every job's inputs and settings as one versioned JSON.

Version 1 has one job of each tool. A saved fit is such a file with one tool, and is still written so.
"""

import json
from collections.abc import Iterable
from dataclasses import asdict, replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from geocore.formats.instruments.registry import recognise
from geocore.formats.nesting import parse_json
from geocore.messages import GeocoreError, Message
from geocore.project.jobs import Link, Project, Stored
from geocore.report.front import SHEET
from geocore.tools.job import Job
from geocore.tools.registry import TOOLS
from geocore.tools.saved import FORMAT, has_changed, is_check
from geocore.version import __version__

VERSION = 2
_FEW_FIGURES = 200  # two for each point; only among few points has the automatic choice changed


def fit_warnings(saved: Project) -> tuple[Message, ...]:
    if not (saved.fit and saved.fit["check"] and saved.jobs[0].has_input):
        return ()
    report = Job(TOOLS[saved.jobs[0].tool], saved.jobs[0].state).run()
    return (Message("warning.fit_changed"),) if has_changed(report, saved.fit["check"]) else ()


def is_project(text: str) -> bool:
    return text.lstrip().startswith("{") and not recognise(text)


def read_project(text: str) -> Project:
    try:
        data = parse_json(text)
        json.dumps(data, ensure_ascii=False).encode()  # refuses half a surrogate pair, which no file could hold again
    except ValueError:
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
    return _version_1(data) if data["version"] == 1 else _version_2(data)


def _sheet(data: dict[str, Any], keys: Iterable[str]) -> dict[str, str]:
    sheet = data.get("sheet", {})
    _require("sheet", isinstance(sheet, dict) and sheet.keys() <= set(keys) and _all_are(sheet.values(), str))
    return dict(sheet)


def _version_1(data: dict[str, Any]) -> Project:
    sheet, tools, fit = _sheet(data, ("job", *SHEET)), data.get("tools"), data.get("fit")
    _require("tools", isinstance(tools, dict) and tools.keys() <= TOOLS.keys())
    if fit is not None:
        _require("fit", isinstance(fit, dict) and len(data["tools"]) == 1 and is_check(fit.get("check")))
    jobs = [
        Stored(key, key, "", tool.normalise(data["tools"][key])) for key, tool in TOOLS.items() if key in data["tools"]
    ]
    return _with_saved_surface(Project(jobs, sheet.pop("job", ""), sheet, fit))


def _version_2(data: dict[str, Any]) -> Project:
    for key in data.keys() - {*envelope(), "name", "sheet", "jobs"}:
        _require(key[:40], False)
    _require("name", isinstance(data.get("name", ""), str))
    return Project(read_jobs(data.get("jobs")), data.get("name", ""), _sheet(data, SHEET))


def read_jobs(entries: Any) -> list[Stored]:
    """As the file and the page hold them."""
    _require("jobs", isinstance(entries, list))
    jobs = [_job(entry, f"jobs.{number}") for number, entry in enumerate(entries, 1)]
    sources = {job.id: [link.job for link in job.links.values()] for job in jobs}
    _require("jobs.id", len(sources) == len(jobs))
    _require("jobs.links", all(source in sources for named in sources.values() for source in named))
    try:
        TopologicalSorter(sources).prepare()
    except CycleError:
        _require("jobs.links", False)
    return jobs


def _job(entry: Any, place: str) -> Stored:
    _require(place, isinstance(entry, dict))
    state = dict(entry)
    identity, tool, name, links = (
        state.pop("id", place),
        state.pop("tool", ""),
        state.pop("name", ""),
        state.pop("links", {}),
    )
    _require(place, _all_are((identity, tool, name), str) and tool in TOOLS and isinstance(links, dict))
    state = TOOLS[tool].normalise(state)
    kinds = {key: type(value) for key, value in asdict(Link("")).items()}
    for key, link in links.items():
        _require(f"{place}.links", key in state["inputs"] and isinstance(link, dict) and "job" in link)
        _require(f"{place}.links", all(type(value) is kinds.get(part) for part, value in link.items()))
    return Stored(identity, tool, name, state, {key: Link(**link) for key, link in links.items()})


def job_entry(job: Stored) -> dict[str, Any]:
    """What `read_jobs` reads."""
    links = {key: asdict(link) for key, link in job.links.items()}
    return {"id": job.id, "tool": job.tool, "name": job.name, **job.state, "links": links}


def _with_saved_surface(saved: Project) -> Project:
    """A geoid keeps the surface that it was saved with, also where the automatic choice would now be another."""
    from geocore.geoid.choice import SURFACES

    if not saved.fit:
        return saved
    (job,), summary = saved.jobs, saved.fit.get("summary")
    if not (job.tool == "geoid" and isinstance(summary, dict) and job.state["options"]["model"] == "auto"):
        return saved
    if summary.get("model") not in list(SURFACES) or len(saved.fit["check"]) > _FEW_FIGURES or not fit_warnings(saved):
        return saved
    state = job.state | {"options": job.state["options"] | {"model": summary["model"]}}
    named = replace(saved, jobs=[replace(job, state=state)])
    return saved if fit_warnings(named) else named


def _all_are(values: Iterable[Any], *kinds: type) -> bool:
    return all(isinstance(value, kinds) for value in values)


def _require(name: str, condition: bool) -> None:
    if not condition:
        raise GeocoreError("error.project_entry", name=name)


def envelope() -> dict[str, Any]:
    """What every project file begins with."""
    return {"format": FORMAT, "version": VERSION, "program": __version__}
