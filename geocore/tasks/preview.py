"""How each input will be read, for the page to show before anything is computed."""

from typing import Any

from geocore.formats.tables.layout import role_label
from geocore.formats.tables.roles import assign_roles
from geocore.formats.tables.table import parse_sheet, sheet_for
from geocore.messages import GeocoreError, Message
from geocore.tasks.job import Input, Job


def preview(job: Job, language: str) -> dict[str, Any]:
    return {one.key: _preview(job, one, language) for one in job.tool.inputs if job.text(one.key)}


def _preview(job: Job, source: Input, language: str) -> dict[str, Any]:
    """An error still comes with the columns, since reassigning them may be its cure."""
    view: dict[str, Any] = {}
    text = job.text(source.key)
    try:
        if source.describe and (summary := source.describe(text)):
            return {"summary": summary.text(language)}
        layout = source.layout(job)
        sheet = sheet_for(text, layout)
        choices = [[role, role_label(role).text(language)] for role in layout.names + layout.roles]
        view = {
            "summary": Message("preview.rows", rows=len(sheet.lines), columns=len(sheet.columns)).text(language),
            "header": sheet.header,
            "sample": [cells[0][:24] for cells in sheet.columns],
            "choices": [["", Message("role.none").text(language)], *choices],
            "roles": [""] * len(sheet.columns),
        }
        view["roles"] = job.state["inputs"][source.key]["columns"] or assign_roles(sheet, layout, job.dialect)
        table = parse_sheet(sheet, layout, job.dialect, view["roles"])
        view["notes"] = [message.text(language) for message in table.warnings + table.notes]
    except GeocoreError as error:
        view["error"] = error.message.text(language)
    return view
