"""The page's Python entry: a request in, JSON out. It computes nothing itself."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from geocore.formats.files import Decoded, decode, decode_named
from geocore.formats.joined import join_files
from geocore.formats.questions import UnansweredError
from geocore.messages import GeocoreError, Message
from geocore.project.file import fit_warnings, is_project, job_entry, read_jobs, read_project
from geocore.project.jobs import Project
from geocore.project.results import Result, Results
from geocore.report.document import Form, document, printed_charts
from geocore.report.export import export_cautions, export_file, table_text
from geocore.report.view import PAGE_ROWS, chart_view, place_of, remedy_views, report_view, rows_view, select_rows
from geocore.tools.attachments import Attachment, drawing_attachment
from geocore.tools.declarations import DRAWING
from geocore.tools.handover import check_destination
from geocore.tools.job import Job
from geocore.tools.preview import fault_of, preview
from geocore.tools.registry import TOOLS

# Requests carry their job and those that it takes from, so losing these to a cancel loses nothing.
_results = Results()


@dataclass(frozen=True)
class Request:
    fields: dict[str, Any]
    data: bytes
    progress: Callable[[str], None]

    def __getitem__(self, key: str) -> Any:
        return self.fields[key]

    def job(self) -> Job:
        return Job(TOOLS[self["tool"]], self["state"])

    def result(self, identity: str | None = None) -> Result:
        return _results.of(Project(read_jobs(self["jobs"])), identity or self["id"], self.progress)


def _followed(result: Result) -> list[dict[str, Any]]:
    """The jobs whose inputs were taken from other jobs, as they now are."""
    return [job_entry(one.stored) for one in result.chain() if one.stored.links]


def _compute(request: Request) -> Any:
    _results.forget(request["id"])
    result, language = request.result(), request["language"]
    request.progress("drawing")
    report = result.report
    return report_view(report, language) | {
        "charts": [chart_view(chart, language) for chart in report.charts],
        "handovers": [{"tool": one.tool, "input": one.input, "options": one.options} for one in report.handovers],
        "canSave": bool(result.job.tool.applied),
        "exports": list(report.exports),
        "layers": [{"key": key, "kind": kind} for key, layer in report.layers.items() for kind in layer.kinds],
        "drawings": report.drawings and report.drawings.name,
        "hasGrid": bool(report.grid),
        "followed": _followed(result),
    }


def _charts(request: Request) -> Any:
    result = request.result()
    charts = [chart_view(chart, request["language"]) for chart in printed_charts(result.report, request["full"])]
    return {"charts": charts, "followed": _followed(result)}


def _rows(request: Request) -> Any:
    """With a mark to `find`, the page that has its row."""
    table, language, offset = request.result().report.table(request["table"]), request["language"], request["offset"]
    rows = select_rows(table, language, request["search"], request["flagged"], request["sort"], request["descending"])
    if request.fields.get("find") and (place := place_of(table, rows, request["find"])) is not None:
        offset = place // PAGE_ROWS * PAGE_ROWS
    return {"count": len(rows), "offset": offset, "rows": rows_view(table, language, rows[offset:][:PAGE_ROWS])}


def _grid(request: Request) -> Any:
    from geocore.tools.grid import grid_view

    return grid_view(request.job(), request["input"], request["offset"], request["fault"], request["language"])


def _export(request: Request) -> Any:
    result, kind = request.result(), request["kind"]
    if kind == "copy":
        return table_text(result.report.table(request["table"]), request["language"], request["decimal"], "\t")
    if kind == "fit":
        return result.saved_fit().encode()
    if kind == DRAWING and result.report.drawings:
        from geocore.report.drawings import one_file

        return one_file(result.report.drawings)
    return export_file(result.report, kind, request["table"], request["language"], request["decimal"])


def _cautions(request: Request) -> Any:
    report, kind = request.result().report, request["kind"]
    cautions = report.export_cautions if kind == DRAWING else export_cautions(report, kind, request["table"])
    return [one.text(request["language"]) for one in cautions]


def _handover(request: Request) -> Any:
    result = request.result()
    handover = result.report.handovers[request["index"]]
    check_destination(handover, request["destination"])
    return result.text_for(handover)


def _report(request: Request) -> Any:
    form = Form(request["name"], request["sheet"], request["language"], request["full"])
    return document([request.result(identity).section() for identity in request["ids"]], form, request["images"])


def _binary_input(request: Request) -> str | None:
    if request["project"]:
        return None
    from geocore.formats.grids.registry import is_grid

    holder = next((one.key for one in TOOLS[request["tool"]].inputs if one.binary and one.key != DRAWING), None)
    return holder if holder and (holder == request["input"] or is_grid(request.data)) else None


def _files(request: Request) -> list[tuple[str, bytes]]:
    """Their bytes come one after another."""
    spans = pairwise(accumulate(request["sizes"], initial=0))
    return [(name, request.data[start:end]) for name, (start, end) in zip(request["names"], spans, strict=True)]


def _joined(request: Request) -> Decoded:
    """Several files, or one that is to be added to others."""
    inputs = () if request["project"] else TOOLS[request["tool"]].inputs
    if not any(one.several for one in inputs if one.key == request["input"]):
        raise GeocoreError("error.several_files")
    return join_files([(name, decode_named(name, data)) for name, data in _files(request)])


def _drawings(request: Request) -> dict[str, Any] | None:
    """The input that holds these files, if they are drawings."""
    from geocore.formats.drawings.signs import is_drawing

    files = _files(request)
    if not any(is_drawing(*file) for file in files):
        return None
    if request["project"] or not any(one.key == DRAWING for one in TOOLS[request["tool"]].inputs):
        raise GeocoreError("error.drawing_elsewhere")
    from geocore.tools.drawings.reading import opened

    request.progress("reading")
    file = drawing_attachment(files)
    del files
    opened(file.data)  # a damaged one must not replace what the input holds
    return file.as_input()


def _systems(request: Request) -> Any:
    from geocore.tools.picker.view import picker_view

    return picker_view(request.job(), request["option"], request["query"], request["language"])


def _system(request: Request) -> Any:
    from geocore.tools.picker.view import system_note

    return system_note(request["name"], request["language"])


def _open(request: Request) -> Any:
    """A file is a project, a saved fit, text for an input, or a grid or drawings for the input that takes them."""
    if drawings := _drawings(request):
        return {"input": drawings, "key": DRAWING, "notes": []}
    if request.fields.get("input") == DRAWING:
        raise GeocoreError("error.no_drawing", names=request["names"])
    if len(request["names"]) > 1 or request.fields.get("adding"):
        decoded = _joined(request)
        return {"input": decoded.as_input(), "notes": [note.text(request["language"]) for note in decoded.notes]}
    if holder := _binary_input(request):
        from geocore.tools.convert.fits import is_saved_fit

        file = Attachment(request["names"][0], request.data)
        if not is_saved_fit(file):
            _ = file.grid  # a damaged one must not replace what the input holds
        return {"input": file.as_input(), "key": holder, "notes": []}
    decoded = decode(request.data)
    notes, opened = decoded.notes, dict[str, Any](input=decoded.as_input(request["names"][0]))
    if request["project"] or is_project(decoded.text):
        saved = read_project(decoded.text)
        keeps = TOOLS[saved.jobs[0].tool].applied if saved.fit else None
        project = {"name": saved.name, "sheet": saved.sheet, "jobs": list(map(job_entry, saved.jobs))}
        notes, opened = list(fit_warnings(saved)), {"project": project, "keeps": keeps}
    return opened | {"notes": [note.text(request["language"]) for note in notes]}


def _warm(_: Request) -> None:
    """Load what the levelling and geoid tools need while the user is still typing."""
    import geocore.adjustment.sparse  # noqa: F401


_ACTIONS: dict[str, Callable[[Request], Any]] = {
    "preview": lambda request: preview(request.job(), request["language"]),
    "grid": _grid,
    "systems": _systems,
    "system": _system,
    "compute": _compute,
    "charts": _charts,
    "rows": _rows,
    "export": _export,
    "cautions": _cautions,
    "handover": _handover,
    "report": _report,
    "open": _open,
    "warm": _warm,
}


def _from_worker(value: Any) -> Any:
    return value.to_bytes() if hasattr(value, "to_bytes") else value


def handle(text: Any, data: Any = None, progress: Callable[[str], None] = lambda stage: None) -> str | bytes:
    """Answer with a file's bytes, or with JSON that holds a "value", an "error" or a "missing" module."""
    request = Request(json.loads(_from_worker(text)), _from_worker(data), progress)
    language = request["language"]
    try:
        value = _ACTIONS[request["action"]](request)
        return value if isinstance(value, bytes) else json.dumps({"value": value}, allow_nan=False)
    except ModuleNotFoundError as error:
        return json.dumps({"missing": error.name})
    except GeocoreError as error:
        remedies = error.question.remedies if isinstance(error, UnansweredError) else ()
        details = {
            "field": error.field,
            "actions": remedy_views(remedies, language),
            "fault": error.field and fault_of(error, error.field, language),
        }
        return json.dumps({"error": error.message.text(language), "details": details})
    except MemoryError:
        _results.forget()
        return json.dumps({"error": Message("error.memory").text(language)})
