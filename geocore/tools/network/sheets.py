"""Observations in pasted tables."""

from dataclasses import replace

from geocore.formats.questions import Inquiry
from geocore.formats.surveys.roles import LAYOUT, find_roles
from geocore.formats.surveys.sections import read_sections
from geocore.formats.surveys.shapes import as_sights
from geocore.formats.surveys.survey import Survey
from geocore.formats.surveys.tables import TableReader
from geocore.formats.surveys.values import Units
from geocore.formats.tables.reader import assign
from geocore.formats.tables.reading import start_reading
from geocore.formats.tables.sheet import Sheet
from geocore.formats.tables.table import Source, Table
from geocore.formats.units import FEET
from geocore.messages import GeocoreError, Message
from geocore.tools.job import Job
from geocore.tools.network.points import named_system
from geocore.tools.network.settings import KEY, NetworkSettings


def _foot(job: Job) -> str | None:
    """That of the system or of the control, which a length without a unit may share."""
    if (system := named_system(job)) and system.unit in FEET:
        return system.unit
    return job.dialect.feet_seen and job.dialect.feet_seen[1]


def read_tables(job: Job, text: str, inquiry: Inquiry, is_alone: bool) -> Survey:
    """`is_alone` is true if the input holds no other file."""
    settings, sheets = NetworkSettings(job), read_sections(text)
    units = Units(
        inquiry, None if settings.angle_unit == "auto" else settings.angle_unit, job.dialect.decimal, _foot(job)
    )
    reader, sources = TableReader(units, settings.plan_only or settings.planning), list[Source]()
    for number, sheet in enumerate(sheets, 1):
        roles = _roles(job, sheet, inquiry, "" if is_alone and len(sheets) == 1 else f"_{number}")
        reader.add(as_sights(sheet, roles, inquiry))
        titles = sheet.header or [""] * len(roles)
        sources += [
            Source(at + 1, titles[at], role, role, units.used.get(role)) for at, role in enumerate(roles) if role
        ]
        if unread := [
            title for title, role, cells in zip(titles, roles, sheet.columns, strict=True) if any(cells) and not role
        ]:
            sheet.notes.append(Message("note.ignored_columns", columns=unread))
    if not len(reader.builder):
        raise GeocoreError("error.no_rows")
    earlier = job.tables[KEY].sources if KEY in job.tables else ()
    job.tables[KEY] = Table([], [], sources=(*earlier, *sources))
    survey = Survey(reader.builder.network(), angle_unit=units.shown or "", codes=reader.codes)
    notes = [note for sheet in sheets for note in sheet.notes] + units.notes
    return replace(survey, notes=notes, warnings=[warning for sheet in sheets for warning in sheet.warnings])


def _roles(job: Job, sheet: Sheet, inquiry: Inquiry, suffix: str) -> list[str]:
    """The user can assign the columns of a single table. The questions about one of several have a `suffix`."""
    assigned = job.state["inputs"][KEY]["columns"]
    for key, text in sheet.doubts.items():
        inquiry.confirm(key, text)
    if suffix:
        if assigned:
            raise GeocoreError("error.several_tables")
        return find_roles(sheet, inquiry, suffix)
    reading = job.readings[KEY] = start_reading(sheet, LAYOUT, job.dialect, inquiry)
    if unknown := [role for role in assigned or () if role and role not in LAYOUT.all_roles]:
        raise GeocoreError("error.choice", value=unknown[0], choices=LAYOUT.all_roles)
    assign(reading, assigned or find_roles(sheet, inquiry, ""))
    return reading.roles
