"""The page's Python entry: a request in, JSON out. It computes nothing itself."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from geocore import project
from geocore.formats.files import decode
from geocore.formats.questions import UnansweredError
from geocore.messages import GeocoreError, Message
from geocore.report.document import document
from geocore.report.export import export_file, handover_text, table_text
from geocore.report.model import Report
from geocore.report.view import PAGE_ROWS, chart_view, remedy_views, report_view, rows_view, select_rows
from geocore.tools.handover import check_destination
from geocore.tools.job import Job
from geocore.tools.preview import preview
from geocore.tools.registry import TOOLS

# Each tool's last job and report. Requests carry their job, so losing this to a cancel loses nothing.
_latest: dict[str, tuple[Job, Report]] = {}


@dataclass(frozen=True)
class Request:
    fields: dict[str, Any]
    data: bytes
    progress: Callable[[str], None]

    def __getitem__(self, key: str) -> Any:
        return self.fields[key]

    def result(self, tool: str | None = None, state: Any = None) -> tuple[Job, Report]:
        job = Job(TOOLS[tool or self["tool"]], state or self["state"], self.progress)
        name = job.tool.name
        if name not in _latest or _latest[name][0].state != job.state:
            _latest.pop(name, None)
            _latest[name] = job, job.run()
        return _latest[name]


def _compute(request: Request) -> Any:
    _latest.pop(request["tool"], None)
    (job, report), language = request.result(), request["language"]
    request.progress("drawing")
    return report_view(report, language) | {
        "charts": [chart_view(chart, language) for chart in report.charts],
        "handovers": [{"tool": one.tool, "input": one.input, "options": one.options} for one in report.handovers],
        "canSave": bool(job.tool.applied),
        "hasGrid": bool(report.grid),
    }


def _charts(request: Request) -> Any:
    return [chart_view(chart, request["language"]) for chart in request.result()[1].charts if chart.printable]


def _rows(request: Request) -> Any:
    table, language = request.result()[1].table(request["table"]), request["language"]
    rows = select_rows(table, language, request["search"], request["flagged"], request["sort"], request["descending"])
    return {"count": len(rows), "rows": rows_view(table, language, rows[request["offset"] :][:PAGE_ROWS])}


def _export(request: Request) -> Any:
    (job, report), kind = request.result(), request["kind"]
    if kind == "copy":
        return table_text(report.table(request["table"]), request["language"], request["decimal"], "\t")
    if kind == "fit":
        return project.write_fit(job, report).encode()
    return export_file(report, kind, request["table"], request["language"], request["decimal"])


def _handover(request: Request) -> Any:
    report = request.result()[1]
    handover = report.handovers[request["index"]]
    check_destination(handover, request["destination"])
    return handover_text(report, handover)


def _report(request: Request) -> Any:
    sections = [project.section(*request.result(tool, state)) for tool, state in request["tools"].items()]
    return document(sections, request["sheet"], request["language"], request["images"]).encode()


def _open(request: Request) -> Any:
    """A file is a project, a saved fit, or text for an input."""
    decoded = decode(request.data)
    notes, opened = decoded.notes, dict[str, Any](input=decoded.as_input())
    if request["project"] or project.is_project(decoded.text):
        saved = project.read_project(decoded.text)
        keeps = TOOLS[next(iter(saved.tools))].applied if saved.fit else None
        notes, opened = saved.fit_warnings(), {"sheet": saved.sheet, "tools": saved.tools, "keeps": keeps}
    return opened | {"notes": [note.text(request["language"]) for note in notes]}


def _warm(_: Request) -> None:
    """Load what the levelling and geoid tools need while the user is still typing."""
    import geocore.adjustment.sparse  # noqa: F401


_ACTIONS: dict[str, Callable[[Request], Any]] = {
    "preview": lambda request: preview(Job(TOOLS[request["tool"]], request["state"]), request["language"]),
    "compute": _compute,
    "charts": _charts,
    "rows": _rows,
    "export": _export,
    "handover": _handover,
    "report": _report,
    "open": _open,
    "warm": _warm,
}


def handle(text: str, data: Any = None, progress: Callable[[str], None] = lambda stage: None) -> str | bytes:
    """Answer with a file's bytes, or with JSON that holds a "value", an "error" or a "missing" module."""
    request = Request(json.loads(text), data.to_bytes() if hasattr(data, "to_bytes") else data, progress)
    try:
        value = _ACTIONS[request["action"]](request)
        return value if isinstance(value, bytes) else json.dumps({"value": value}, allow_nan=False)
    except ModuleNotFoundError as error:
        return json.dumps({"missing": error.name})
    except GeocoreError as error:
        remedies = error.question.remedies if isinstance(error, UnansweredError) else ()
        refusal = {"error": error.message.text(request["language"]), "field": error.field}
        return json.dumps(refusal | {"actions": remedy_views(remedies, request["language"])})
    except MemoryError:
        _latest.clear()
        return json.dumps({"error": Message("error.memory").text(request["language"])})
