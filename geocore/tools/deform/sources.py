"""What an epoch's input holds, and the job of another tool that reads it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from geocore.formats.instruments.registry import recognise
from geocore.formats.joined import is_joined
from geocore.formats.numbers import read_number
from geocore.formats.questions import Question, UnansweredError
from geocore.formats.surveys.headings import read_heading
from geocore.formats.tables.headings import read_heading as table_heading
from geocore.messages import GeocoreError, Message
from geocore.tools.deform.settings import EPOCHS
from geocore.tools.deform.sheets import only_sheet
from geocore.tools.job import Job
from geocore.tools.level import sources as levels
from geocore.tools.level.tool import TOOL as LEVEL
from geocore.tools.network.tool import TOOL as NETWORK
from geocore.tools.saved import saved_state

_KINDS = ("level", "network", "list")
_SIGHTED = frozenset(("direction", "circle", "angle", "azimuth", "zenith", "slope", "vector_x", "value"))
_HEAD = 60  # lines


@dataclass(frozen=True)
class Source:
    key: str
    kind: str
    job: Job
    is_saved: bool  # it is a whole job, with options and answers of its own

    @property
    def input(self) -> str:
        return "points" if self.kind == "list" else "observations"


def _kind(job: Job, key: str) -> str:
    """A table goes by its headings, and without those by whether its second column names points."""
    text = job.text(key)
    if is_joined(text):
        return "network"
    if found := recognise(text):
        return "list" if found.sheet else "level" if found.levelling and "Gama" not in found.name else "network"
    lines = [line for line in text[:20_000].split("\n")[:_HEAD] if line.strip() and not line.startswith("#")]
    separator = next((mark for mark in "\t;|," if sum(mark in line for line in lines) > len(lines) / 2), None)
    rows = [[cell.strip(' "\r') for cell in line.split(separator)] for line in lines]
    headings = [cell for row in rows if not any(map(read_number, row)) for cell in row]
    meanings = {read_heading(cell).meaning for cell in headings}
    has_ends = not meanings.isdisjoint(("from", "to", "at", "backsight"))
    if has_ends and not meanings.isdisjoint(_SIGHTED):
        return "network"
    is_book = {"back", "fore"} <= {table_heading(cell).quantity for cell in headings}
    if is_book or "dh" in meanings or {"backsight", "to"} <= meanings:
        return "level"
    if has_ends and not meanings.isdisjoint(("distance", "span")):
        return "network"
    if "point" in meanings and not has_ends:
        return "list"
    seconds = [row[1] for row in rows[1:] if len(row) > 2]
    kind = "level" if 2 * sum(not re.fullmatch(r"[-+]?\d*[.,]\d+", one) for one in seconds) > len(seconds) else "list"
    choices = {one: Message(f"epoch_kind.{one}") for one in (kind, *_KINDS)}
    return job.inquiry(key).ask("kind", Message("question.epoch_kind"), choices, offer=True)


def open_source(job: Job, key: str) -> Source:
    job.ask_if_detached(key)
    if job.text(key).lstrip().startswith("{"):
        with job.blaming(key):
            name, state = saved_state(job.text(key), (LEVEL.name, NETWORK.name))
            tool = LEVEL if name == LEVEL.name else NETWORK
            inputs = (state := tool.normalise(state))["inputs"]
            if tool is NETWORK and not (inputs["points"]["text"] + inputs["approximate"]["text"]).strip():
                inputs["approximate"] = job.state["inputs"]["points"]
            return Source(key, name, Job(tool, state, job.progress), True)
    kind, given = _kind(job, key), job.state["inputs"]
    tool = LEVEL if kind == "level" else NETWORK
    inputs = {"points" if kind == "list" else "observations": given[key]}
    if kind == "network":
        inputs |= {"approximate": given["points"], "points": {"text": "", "answers": given[key].get("answers", {})}}
    options = {one.key: job.options[one.key] for one in tool.options if one.key in job.options}
    if kind == "level":
        options |= {"system": "", "variance_components": False}
    return Source(key, kind, Job(tool, {"inputs": inputs, "options": options}, job.progress), False)


@contextmanager
def reading(job: Job, source: Source) -> Iterator[None]:
    """What the other job asks, notes and refuses becomes this one's."""
    own, key = source.job, source.key

    def usable(question: Question) -> Question:
        kept = (one for one in question.remedies if one.options.keys() <= job.options.keys() and not source.is_saved)
        return replace(question, remedies=tuple(kept))

    def holder(inner: str | None) -> str:
        if source.is_saved:
            return key
        return "points" if inner == "approximate" else inner if inner in job.options else key

    try:
        yield
    except UnansweredError as error:
        raise job.error(holder(error.field), UnansweredError(usable(error.question))) from None
    except GeocoreError as error:
        if error.field not in job.options and not source.is_saved:
            error.message = error.cause
        raise (
            error if error.field in job.options and not source.is_saved else job.error(holder(error.field), error)
        ) from None
    finally:
        for asked in own.questions():
            if not source.is_saved:
                job.inquiry(holder(asked.input)).questions[asked.question.key] = usable(asked.question)
            elif asked.question.is_open:
                job.warnings.append(job.about(key, asked.statement))
        if source.input in own.readings and not source.is_saved:
            job.readings[key] = own.readings[source.input]
    for mine, theirs in ((job.warnings, own.warnings), (job.remarks, own.remarks), (job.notes, own.notes)):
        mine += [job.about(key, one.facts["text"] if one.key == "in_field" else one) for one in theirs]
    if source.input in own.tables:
        job.tables[key] = own.tables[source.input]


def describe(job: Job, key: str) -> Message:
    from geocore.tools.network import reading as networks

    if key == EPOCHS[0] and (sheet := only_sheet(job)):
        return Message("note.sheet_of_dates", dates=sheet.dates)
    source = open_source(job, key)
    with reading(job, source):
        if source.kind == "network":
            text = networks.describe(source.job)
        elif source.kind == "list":
            text = Message("preview.listed", count=len(source.job.table("points").names))
        else:
            network = levels.read_survey(source.job)[0].network
            text = Message("preview.network", count=len(network.start), points=len(network.names))
    return Message("in_field", field=Message(f"epoch_kind.{source.kind}"), text=text)
