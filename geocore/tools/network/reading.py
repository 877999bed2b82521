"""What a network job's observations hold, file by file."""

from dataclasses import dataclass, field, replace

from geocore.formats.doubled import ask_if_doubled
from geocore.formats.instruments.fieldbook import Fieldbook
from geocore.formats.joined import Files, Part
from geocore.formats.observations import Content, read_files
from geocore.formats.stations.book import Book
from geocore.formats.surveys.survey import Survey
from geocore.messages import GeocoreError, Message
from geocore.tools.job import Job
from geocore.tools.namesakes import ask_about_namesakes
from geocore.tools.network.settings import KEY
from geocore.tools.network.sheets import read_tables


@dataclass(frozen=True)
class Observations:
    """Their lines are those of the whole input, but for the levels'."""

    files: Files
    book: Book = field(default_factory=lambda: Book(""))  # of all total stations
    surveys: list[Survey] = field(default_factory=list)
    levels: list[tuple[Part, Fieldbook]] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        """Without those that only the levels have."""
        names = [name for one in self.surveys for name in one.network.names]
        names += [one.station for one in self.book.setups] + [one.target for one in self.book.readings]
        return list(dict.fromkeys(names))


def placed(survey: Survey, part: Part) -> Survey:
    """As one file among others."""
    if not part.name:
        return survey
    texts = {key: list(map(part.about, getattr(survey, key))) for key in ("notes", "remarks", "warnings")}
    network = replace(survey.network, line=survey.network.line + part.before)
    return replace(survey, network=network, **texts)  # type: ignore[arg-type]


def open_files(job: Job) -> list[tuple[Part, Content]]:
    """If an instrument worked in feet, the lists of points may be in feet too."""
    job.progress("reading")
    with job.blaming(KEY):
        if not (files := read_files(job.text(KEY), job.inquiry(KEY))):
            raise GeocoreError("error.empty")
    ask_if_doubled(job.inquiry(KEY), job.text(KEY))
    for part, content in files:
        if isinstance(content, Book) and content.foot:
            job.dialect.feet_seen = part.name or content.format, content.foot
    return files


def read_observations(job: Job) -> Observations:
    files = open_files(job)
    found = Observations(Files(tuple(part for part, _ in files)))
    for part, content in files:
        if isinstance(content, str):
            with job.blaming(KEY), part.reading(job.inquiry(KEY)) as inquiry:
                content = read_tables(job, content, inquiry, is_alone=not found.files.are_named)
        if isinstance(content, Book):
            found.book.add(content, part.before)
            found.book.notes.extend(map(part.about, content.notes))
            found.book.remarks.extend(map(part.about, content.remarks))
            found.book.warnings.extend(map(part.about, content.warnings))
        elif isinstance(content, Fieldbook):
            found.levels.append((part, content))
        else:
            found.surveys.append(placed(content, part))
    if not "".join(names := found.names).isascii():
        job.ask_code_page(KEY)
    if not job.options["rename"]:
        ask_about_namesakes(job.inquiry(KEY), names)
    job.progress("computing")
    return found


def describe(job: Job) -> Message:
    found = read_observations(job)
    count = sum(len(set(one.network.item.tolist())) for one in found.surveys)
    parts = [Message("preview.network", count=count, points=len(found.names))] if count else []
    if found.book.readings:
        parts.append(Message("preview.readings", **found.book.counts))
    if setups := sum(len(run.setups) for _, book in found.levels for run in book.runs):
        parts.append(Message("preview.levelled", count=setups))
    formats = [found.book.format, *(one.format for one in found.surveys)]
    return Message("list.plain", names=[*dict.fromkeys(filter(None, formats)), *parts])
