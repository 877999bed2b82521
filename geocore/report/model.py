"""What a tool has to say. Every output renders this one object, so outputs cannot disagree."""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from geocore.arrays import Array
from geocore.coordinates.systems import System
from geocore.formats.drawings.features import Feature
from geocore.formats.questions import Question, Remedy
from geocore.messages import Message
from geocore.report.checks import Assessment, Check, State, assess
from geocore.report.units import MixedUnits, Unit
from geocore.transform.fitted_shift import FittedShift

MAP_KINDS = ("dxf", "kml", "geojson")


class Lazy:
    """A column whose cells are made only when shown, for tables with very many rows."""

    def __init__(self, count: int, cell: Callable[[int], Any]) -> None:
        self._count, self._cell = count, cell

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, row: int) -> Any:
        return self._cell(row)


@dataclass(frozen=True)
class Editable:
    """What is typed into a cell goes into an option, as "key=text" for each of the row's keys."""

    option: str
    keys: Callable[[int], list[str]]


@dataclass(frozen=True)
class Column:
    """Numbers if it has a unit (or one for each row); otherwise text, messages or truth values."""

    key: str  # in JSON; empty for a column that is only shown
    label: Message | str | None  # None for one that is only in JSON
    values: Array | Sequence[Any] | Lazy
    unit: Unit | list[Unit] | MixedUnits | None = None
    terms: str = ""  # the values are codes, worded by the catalogue under this prefix
    edit: Editable | None = None


def column(key: str, values: Array | Sequence[Any] | Lazy, unit: Unit | list[Unit] | None = None) -> Column:
    """A column headed by the catalogue's entry for its key."""
    return Column(key, Message(f"column.{key}"), values, unit)


@dataclass(frozen=True)
class Toggle:
    """A tick box in each row. Clearing it puts the row's key into one option; ticking it, into another."""

    label: Message
    keys: Sequence[str] | Lazy
    checked: Array
    locked: Array
    off_option: str
    on_option: str | None = None


@dataclass(frozen=True)
class Places:
    """Where a table's rows lie."""

    system: System | None
    points: Callable[[], Array]  # in its axes; NaN for what is not known


@dataclass(frozen=True)
class Table:
    key: str
    topic: str  # the catalogue has its title under "table.", and its explanation under "about."
    columns: list[Column]
    flagged: Array | None = None
    toggle: Toggle | None = None
    caption: Message | None = None
    folded: bool = False
    tails: Sequence[str] | None = None  # what followed each point in a Netcad file, to be written back
    marks: Sequence[str] | Lazy | None = None  # what the charts call each row, if not its id
    places: Places | None = None

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def find(self, key: str) -> Column | None:
        return next((one for one in self.columns if one.key == key), None)

    def pick(self, *keys: str) -> list[Column]:
        """Those of these columns that it shows. One that is only shown goes by its label's name."""

        def name(one: Column) -> str:
            return one.key or (one.label.key.removeprefix("column.") if isinstance(one.label, Message) else "")

        shown = {name(one): one for one in self.columns if one.label is not None}
        return [shown[key] for key in keys if key in shown]


@dataclass(frozen=True)
class Paper:
    """What the short form of the printed report holds. The full form adds the other tables and charts."""

    direction: Message  # from what to what
    lead: list[Table]  # for page 1: the parameters or the main result
    basis: list[Table] = field(default_factory=list)  # what it rests on, before the charts
    results: list[Table] = field(default_factory=list)  # after the charts
    covered: tuple[str, ...] = ()  # the report's tables that these make needless


@dataclass(frozen=True)
class Figure:
    """One number or text of the summary. The catalogue has its label and explanation by topic."""

    key: str
    value: float | str | Message | None
    unit: Unit | None = None
    topic: str = ""


@dataclass(frozen=True)
class Chart:
    """A Plotly figure as plain dicts, built only when it is drawn. Its texts may be messages."""

    topic: str
    build: Callable[[], dict[str, Any]]
    printable: bool = True
    large: bool = False  # takes the whole width of the results
    essential: bool = False  # stands in the short form of the report


@dataclass(frozen=True)
class Handover:
    """Columns of a table that another tool can take as one of its inputs."""

    table: str  # empty where the fit itself is sent
    tool: str
    input: str
    columns: dict[str, str]  # column key → the heading that the other tool reads
    options: dict[str, Any] = field(default_factory=dict)
    system: str = ""  # of further points, which must be that of the fit they are sent to
    needs: tuple[str, ...] = ()  # a row that lacks one of these stays behind
    zeros: tuple[str, ...] = ()  # columns that are sent as zero
    whole: bool = False  # the job itself is sent, to the next free one of a series of inputs


@dataclass(frozen=True)
class Export:
    """A file that only some results can give."""

    write: Callable[[], bytes]
    cautions: Callable[[], list[Message]] = list  # for whoever takes it


@dataclass(frozen=True)
class Layer:
    """Points and lines for a new DXF, KML or GeoJSON file."""

    system: System | None
    features: Callable[[], list[Feature]]  # in its axes
    kinds: tuple[str, ...] = MAP_KINDS
    cautions: Sequence[Message] = ()


@dataclass(frozen=True)
class Drawings:
    """The user's own, moved."""

    name: str  # of them all as one file
    files: Callable[[], dict[str, bytes]]


@dataclass(frozen=True)
class Asked:
    """A question, and the input beside which it stands."""

    input: str
    label: Message
    question: Question

    @property
    def statement(self) -> Message:
        return Message("in_field", field=self.label, text=self.question.statement)

    def flags(self) -> list[tuple[str, Message | str]]:
        """Each answer as the command line takes it, with its label."""
        question = self.question
        flags = [(f"--answer {self.input}.{question.key}={key}", label) for key, label in question.choices.items()]
        return flags + [(remedy_flags(remedy), remedy.label) for remedy in question.remedies]


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def remedy_flags(remedy: Remedy) -> str:
    """The flags that set its options. One that is to be left off stands in brackets."""
    words = []
    for key, value in remedy.options.items():
        if isinstance(value, dict):
            value = ",".join(f"{name}={number}" for name, number in value.items())
        elif isinstance(value, list):
            value = ";".join(value) + ";" if any("," in name for name in value) else ",".join(value)
        if not value:
            words.append(f"[no {flag(key)}]")
        else:
            words.append(flag(key) if value is True else f"{flag(key)} {shlex.quote(value)}")
    return " ".join(words)


@dataclass
class Report:
    headline: Message  # what was computed, in a sentence
    checks: list[Check] = field(default_factory=list)  # of equally bad ones, the first makes the verdict
    summary: list[Figure] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)  # worth knowing, but no reason for doubt
    notes: list[Message] = field(default_factory=list)
    left_out: list[Message] = field(default_factory=list)
    handovers: list[Handover] = field(default_factory=list)
    route: list[Message] = field(default_factory=list)  # what went from where to where
    questions: list[Asked] = field(default_factory=list)
    exports: dict[str, Export] = field(default_factory=dict)  # by file extension
    main_table: str = "applied"  # what is exported unless another is named; if it has none, the first
    layers: dict[str, Layer] = field(default_factory=dict)
    drawings: Drawings | None = None
    shift: FittedShift | None = None  # a fit between two named systems, as other tools can use it
    grid: Callable[[], Table] | None = None
    paper: Callable[["Report"], Paper] | None = None  # given the report, so that no cycle keeps a large one in memory
    answer: list[Column] = field(default_factory=list)  # the result, where it is one point
    fingerprint: Array | None = None  # lengths by which a saved fit is checked when it is opened

    @property
    def assessment(self) -> Assessment:
        return assess(self.checks)

    @property
    def verdict(self) -> Message:
        """What failed; or else the headline, with the first doubt."""
        failed = [check.text for check in self.checks if check.state is State.FAILED]
        text = self.headline
        if failed:
            text = failed[0]
        elif self._objections:
            text = Message("verdict.but", text=text, doubt=self._objections[0])
        if count := len(self.open_questions):
            return Message("verdict.provisional", text=text, count=count)
        return text

    @property
    def _objections(self) -> list[Message]:
        return [check.text for check in self.checks if check.objects and check.name != "questions"]

    @property
    def open_questions(self) -> list[Message]:
        return [asked.statement for asked in self.questions if asked.question.is_open]

    @property
    def cautions(self) -> list[Message]:
        """The open questions, what the checks object to, and the warnings."""
        return self.open_questions + self._objections + self.warnings

    def add_questions(self, questions: list[Asked]) -> None:
        """While one is open, the verdict cannot be good."""
        self.questions = questions
        self.notes += [asked.statement for asked in questions if asked.question.answer is not None]
        if count := len(self.open_questions):
            self.checks.append(Check("questions", State.DOUBT, Message("doubt.questions", count=count)))
        else:
            self.checks.append(Check("questions", State.PASSED, Message("passed.questions")))

    @property
    def export_cautions(self) -> list[Message]:
        """For a file that goes on to other programs without the verdict."""
        return [] if self.assessment is Assessment.GOOD else [Message("warning.export_verdict")]

    def table(self, key: str) -> Table:
        return next(table for table in self.tables if table.key == key)
