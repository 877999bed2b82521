"""The files that a network can take, each as its reader gives it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from geocore.formats.files import not_read
from geocore.formats.instruments.fieldbook import Fieldbook
from geocore.formats.instruments.registry import recognise
from geocore.formats.joined import Part, split_files
from geocore.formats.questions import Inquiry, Question, UnansweredError
from geocore.formats.stations.book import Book
from geocore.formats.stations.gsi import read_station_gsi
from geocore.formats.stations.gts7 import read_gts7
from geocore.formats.stations.jobxml import read_jobxml
from geocore.formats.stations.nikon import read_nikon
from geocore.formats.stations.rw5 import read_rw5
from geocore.formats.stations.sdr import read_sdr
from geocore.formats.surveys.gama import read_gama_survey
from geocore.formats.surveys.survey import Survey
from geocore.formats.vectors.dna import read_dna
from geocore.formats.vectors.ski import read_ski
from geocore.formats.vectors.tdef import read_tdef
from geocore.messages import GeocoreError

Content = Book | Survey | Fieldbook | str  # the text, if it holds tables
_READERS: dict[str, Callable[[str, Inquiry], Content]] = {
    "Leica GSI (total station)": read_station_gsi,
    "Sokkia SDR": read_sdr,
    "Topcon GTS-7": read_gts7,
    "Nikon RAW": read_nikon,
    "Carlson/TDS RW5": read_rw5,
    "Trimble JobXML": read_jobxml,
    "Trimble TDEF": read_tdef,
    "Leica SKI-ASCII": read_ski,
    "DynAdjust DNA": read_dna,
    "Gama XML": lambda text, _: read_gama_survey(text),
}


@dataclass(frozen=True)
class _Parsed:
    files: list[tuple[Part, Content]]
    questions: dict[str, Question]


def read_files(text: str, inquiry: Inquiry) -> list[tuple[Part, Content]]:
    """What is returned is remembered, so that the preview and the job share it. It must not be changed."""
    try:
        parsed = _parsed(text, tuple(inquiry.answers.items()))
    except UnansweredError as error:
        inquiry.questions[error.question.key] = error.question
        raise
    inquiry.questions |= parsed.questions
    return parsed.files


@lru_cache(maxsize=1)
def _parsed(text: str, answers: tuple[tuple[str, str], ...]) -> _Parsed:
    files, inquiry = [], Inquiry(dict(answers))
    seen: dict[str, Part] = {}
    for part, own in split_files(text):
        if (first := seen.setdefault(own.strip(), part)) is not part:
            raise GeocoreError("error.file_twice", name=part.name, number=first.number)
        with part.reading(inquiry) as asking:
            files.append((part, _content(own, asking)))
    return _Parsed(files, inquiry.questions)


def _content(text: str, inquiry: Inquiry) -> Content:
    if not (found := recognise(text)):
        return text
    if reader := _READERS.get(found.name):
        return reader(text, inquiry)
    if found.levelling and isinstance(book := found.levelling(text, inquiry), Fieldbook):
        return book
    raise not_read(found.name)
