"""The observations of a network job: Gama XML, or tables."""

from dataclasses import replace
from functools import lru_cache

from geocore.formats.files import not_read
from geocore.formats.instruments.registry import recognise
from geocore.formats.surveys.gama import read_gama_survey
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
from geocore.tools.namesakes import ask_about_namesakes
from geocore.tools.network.points import named_system
from geocore.tools.network.settings import NetworkSettings

KEY = "observations"
_read_gama = lru_cache(maxsize=1)(read_gama_survey)  # the preview and the job share one reading of a large file


def read_survey(job: Job) -> Survey:
    job.progress("reading")
    with job.blaming(KEY):
        text = job.text(KEY)
        if not text:
            raise GeocoreError("error.empty")
        if (found := recognise(text)) and found.name != "Gama XML":
            raise GeocoreError("error.level_file", name=found.name) if found.levelling else not_read(found.name)
        survey = _read_gama(text) if found else _from_tables(job, text)
    if not "".join(survey.network.names).isascii():
        job.ask_code_page(KEY)
    ask_about_namesakes(job.inquiry(KEY), survey.network.names)
    job.progress("computing")
    return survey


def describe(job: Job) -> Message:
    network = read_survey(job).network
    return Message("preview.network", count=len(set(network.item.tolist())), points=len(network.names))


def _foot(job: Job) -> str | None:
    """That of the system or of the control, which a length without a unit may share."""
    if (system := named_system(job)) and system.unit in FEET:
        return system.unit
    return job.dialect.feet_seen and job.dialect.feet_seen[1]


def _from_tables(job: Job, text: str) -> Survey:
    settings, inquiry, sheets = NetworkSettings(job), job.inquiry(KEY), read_sections(text)
    units = Units(
        inquiry, None if settings.angle_unit == "auto" else settings.angle_unit, job.dialect.decimal, _foot(job)
    )
    reader, sources = TableReader(units, settings.plan_only or settings.planning), list[Source]()
    for number, sheet in enumerate(sheets, 1):
        roles = _roles(job, sheet, number, len(sheets))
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
    job.tables[KEY] = Table([], [], sources=tuple(sources))
    survey = Survey(reader.builder.network(), angle_unit=units.shown or "gon", codes=reader.codes)
    notes = [note for sheet in sheets for note in sheet.notes] + units.notes
    return replace(survey, notes=notes, warnings=[warning for sheet in sheets for warning in sheet.warnings])


def _roles(job: Job, sheet: Sheet, number: int, count: int) -> list[str]:
    """The user can assign the columns of a single table."""
    inquiry, assigned = job.inquiry(KEY), job.state["inputs"][KEY]["columns"]
    for key, text in sheet.doubts.items():
        inquiry.confirm(key, text)
    if count > 1:
        if assigned:
            raise GeocoreError("error.several_tables")
        return find_roles(sheet, inquiry, f"_{number}")
    reading = job.readings[KEY] = start_reading(sheet, LAYOUT, job.dialect, inquiry)
    if unknown := [role for role in assigned or () if role and role not in LAYOUT.all_roles]:
        raise GeocoreError("error.choice", value=unknown[0], choices=LAYOUT.all_roles)
    assign(reading, assigned or find_roles(sheet, inquiry, ""))
    return reading.roles
