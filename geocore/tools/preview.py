"""How each input will be read, for the page to show before anything is computed."""

from typing import Any

from geocore.formats.instruments.registry import recognise
from geocore.formats.questions import UnansweredError
from geocore.formats.tables.layout import TEXT_ROLES, role_label
from geocore.formats.tables.reading import Reading
from geocore.formats.tables.table import Table
from geocore.messages import GeocoreError, Message
from geocore.report.view import question_view
from geocore.tools.declarations import Input
from geocore.tools.job import Job


def preview(job: Job, language: str) -> dict[str, Any]:
    """By the key of each input, and of each option that has something to offer."""
    views = {one.key: _preview(job, one, language) for one in job.tool.inputs if job.text(one.key)}
    for asked in job.questions():
        views[asked.input].setdefault("questions", []).append(question_view(asked, language))
    for key, offers in job.tool.offers(job).items():
        views[key] = {"offers": [[value, label.text(language)] for value, label in offers.items()]}
    return views


def read_input(job: Job, key: str) -> Message | Table:
    """A table; or, for a level's file or a grid, what it holds."""
    source = next(one for one in job.tool.inputs if one.key == key)
    if source.describe and (
        source.binary or source.own_reader or ((found := recognise(job.text(key))) and found.levelling)
    ):
        with job.blaming(key):
            return source.describe(job)
    return job.table(key)


def fault_of(error: GeocoreError, key: str, language: str) -> dict[str, Any] | None:
    """Where in this input the error is, if it names a line there."""
    facts = error.cause.facts
    if error.field not in (key, None) or not isinstance(facts.get("line"), int):
        return None
    column = facts.get("column")
    return {
        "line": facts["line"],
        "column": column.text() if isinstance(column, Message) else column,
        "value": facts.get("value") if isinstance(facts.get("value"), str) else None,
        "text": error.cause.text(language),
    }


def _preview(job: Job, source: Input, language: str) -> dict[str, Any]:
    """An error still comes with the columns, since reassigning them may be its cure."""
    view: dict[str, Any] = {}
    try:
        if isinstance(read := read_input(job, source.key), Message):
            view["summary"] = read.text(language)
        else:
            view["notes"] = [message.text(language) for message in read.warnings + read.remarks + read.notes]
    except UnansweredError:
        pass  # the question is shown
    except GeocoreError as error:
        view["error"] = (error.cause if error.field == source.key else error.message).text(language)
        view["fault"] = fault_of(error, source.key, language)
    if reading := job.readings.get(source.key):
        view = _columns(reading, language) | view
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
