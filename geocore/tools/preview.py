"""How each input will be read, for the page to show before anything is computed."""

from typing import Any

from geocore.formats.instruments.registry import recognise
from geocore.formats.questions import UnansweredError
from geocore.formats.tables.layout import TEXT_ROLES, role_label
from geocore.formats.tables.reading import Reading
from geocore.messages import GeocoreError, Message
from geocore.report.view import question_view
from geocore.tools.declarations import Input
from geocore.tools.job import Job


def preview(job: Job, language: str) -> dict[str, Any]:
    views = {one.key: _preview(job, one, language) for one in job.tool.inputs if job.text(one.key)}
    for asked in job.questions():
        views[asked.input].setdefault("questions", []).append(question_view(asked, language))
    return views


def _preview(job: Job, source: Input, language: str) -> dict[str, Any]:
    """An error still comes with the columns, since reassigning them may be its cure."""
    view: dict[str, Any] = {}
    try:
        found = recognise(job.text(source.key))
        if source.describe and found and found.levelling:
            return {"summary": source.describe(job).text(language)}
        table = job.table(source.key)
        view["notes"] = [message.text(language) for message in table.warnings + table.remarks + table.notes]
    except UnansweredError:
        pass  # the question is shown
    except GeocoreError as error:
        view["error"] = (error.cause if error.field == source.key else error.message).text(language)
    if reading := job.readings.get(source.key):
        view |= _columns(reading, language)
    return view


def _columns(reading: Reading, language: str) -> dict[str, Any]:
    sheet = reading.sheet
    return {
        "summary": Message("preview.rows", rows=len(sheet.lines), columns=len(sheet.columns)).text(language),
        "header": sheet.header,
        "sample": ["".join(one.sample[:1])[:24] or "–" for one in reading.fields],
        "choices": [[role, role_label(role).text(language)] for role in ("", *reading.layout.all_roles)],
        "shared": TEXT_ROLES,
        "roles": reading.roles,
    }
