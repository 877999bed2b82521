"""The kinds of text that hold a network: height differences, a level book, a digital level's file or Gama XML."""

from dataclasses import replace

from geocore.formats.doubled import ask_if_doubled
from geocore.formats.instruments.fieldbook import Fieldbook
from geocore.formats.instruments.gama import GamaNetwork
from geocore.formats.instruments.level_book import read_level_book
from geocore.formats.instruments.registry import recognise
from geocore.formats.tables.layout import READINGS
from geocore.formats.tables.table import Table
from geocore.levelling.network import Known
from geocore.messages import Message
from geocore.tools.job import Job
from geocore.tools.level.books import from_fieldbook
from geocore.tools.level.gama import from_gama
from geocore.tools.level.survey import Survey, from_table, read_known, single_runs
from geocore.tools.namesakes import ask_about_namesakes
from geocore.tools.provenance import titles


def _read_file(job: Job) -> tuple[Fieldbook | GamaNetwork, str] | None:
    """What a recognised file holds, and the name of its format."""
    text = job.text("observations")
    if not (found := recognise(text)) or not found.levelling:
        return None
    content = found.levelling(text, job.inquiry("observations"))
    names = content.points() if isinstance(content, Fieldbook) else content.starts + content.ends
    if not "".join(names).isascii():
        job.ask_code_page("observations")
    return content, found.name


def describe(job: Job) -> Message:
    """For the preview of a recognised file."""
    found = _read_file(job)
    assert found
    content, name = found
    if isinstance(content, GamaNetwork):
        return Message("preview.gama", count=len(content.rows))
    setups = sum(len(run.setups) for run in content.runs)
    return Message("preview.instrument", name=name, lines=len(content.runs), setups=setups)


def read_survey(job: Job) -> tuple[Survey, Message]:
    """The survey, and where its height differences came from."""
    known = read_known(job)
    with job.blaming("observations"):
        if (found := _read_file(job)) is None:
            table = job.table("observations")
            survey, origin = _from_columns(job, table, known), _origin(table)
        elif isinstance(found[0], Fieldbook):
            survey = from_fieldbook(job, found[0], _as_recorded(known, found[0]) if "GSI" in found[1] else known)
            origin = Message("route.readings_file", name=found[1])
        else:
            survey, origin = from_gama(job, found[0]), Message("route.file", name=found[1])
    if known.heights and not survey.book:
        if survey.known.heights and not survey.known.approximate:
            job.warnings.append(Message("warning.known_replaced", names=list(survey.known.heights)))
        survey.known, survey.datum, survey.floating = known, None, {}
    ask_if_doubled(job.inquiry("observations"), job.text("observations"))
    ask_about_namesakes(job.inquiry("observations"), survey.network.names)
    if known.heights:
        _leave_out_unused(job, survey)
    if plan := job.optional_table("plan"):
        survey.plan = dict(zip(plan.names, map(tuple, plan.stack("east", "north").tolist()), strict=True))
    return survey, origin


def _leave_out_unused(job: Job, survey: Survey) -> None:
    """An office's list has more benchmarks than one job needs; but a mistyped name looks the same."""
    absent = [name for name in survey.known.heights if name not in survey.network.index]
    if 0 < len(absent) < len(survey.known.heights):
        text, choices = Message("question.known_absent", names=absent), {"unused": Message("choice.not_levelled")}
        job.inquiry("known").ask("absent", text, choices)
        survey.known = survey.known.without(absent)


def _from_columns(job: Job, table: Table, known: Known) -> Survey:
    if not table.has("back"):
        if not any(map(table.has, ("dh", "rise", "fall"))):
            table.column("back")  # names the first row that lacks one
        return from_table(job, single_runs(job, table))
    book = read_level_book(table, job.inquiry("observations"))
    if not any(map(table.has, ("sigma", "weight", "setups"))):
        return from_fieldbook(job, book, known)
    # Rows with weights of their own are whole sections, with the sums of their readings.
    job.warnings += book.warnings
    table.values.setdefault("dh", table.column("back") - table.column("fore"))
    return from_table(job, single_runs(job, table))


def _origin(table: Table) -> Message:
    if table.has("back"):
        return Message("route.readings", columns=titles(table, *READINGS))
    columns = titles(table, "dh", "dh_back", "rise", "fall")
    return Message("route.differences", columns=columns, start=titles(table, "from"), end=titles(table, "to"))


def _as_recorded(known: Known, book: Fieldbook) -> Known:
    """GSI fills names with zeros, so it cannot tell 007 from 7."""
    points, heights = book.points(), known.heights
    names = [bare if (bare := name.lstrip("0")) in points and bare not in heights else name for name in heights]
    return replace(known, heights=dict(zip(names, heights.values(), strict=True)))
