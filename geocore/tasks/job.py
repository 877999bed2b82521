"""What a tool accepts, and one set of inputs and options given to it.

The page's forms, the command line's flags and the project file are all made from these declarations.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from geocore.coordinates.catalogue import find_system
from geocore.coordinates.systems import System
from geocore.formats.angles import read_epoch
from geocore.formats.numbers import read_number
from geocore.formats.tables.layout import Dialect, Layout
from geocore.formats.tables.table import Table, read_table
from geocore.messages import GeocoreError, Message
from geocore.report.model import Report

When = Mapping[str, tuple[str, ...]]  # applies only while each of these options has one of these values
_EMPTY: dict[str, Any] = {"flag": False, "names": [], "parameters": {}}


@dataclass(frozen=True)
class Option:
    """Kinds: choice, flag, number, epoch, text, system, names (a list), parameters (name → number).

    Numbers and epochs are kept as typed, so that a project holds exactly what the user entered.
    """

    key: str
    kind: str = "choice"
    choices: tuple[str, ...] = ()
    initial: str = ""
    leading: bool = False  # stands above the inputs
    advanced: bool = False  # is folded away
    when: When = field(default_factory=dict)
    topic: str = ""  # its name in the catalogue, if not the key

    @property
    def default(self) -> Any:
        return self.choices[0] if self.choices else _EMPTY.get(self.kind, self.initial)

    @property
    def label(self) -> Message:
        return Message(f"option.{self.topic or self.key}")

    def choice_label(self, value: str) -> Message:
        return Message(f"{self.topic or self.key}.{value or 'none'}")

    def accepts(self, value: Any) -> bool:
        if type(value) is not type(self.default):
            return False
        if isinstance(value, list | dict):
            return all(isinstance(item, str) for item in (value.values() if isinstance(value, dict) else value))
        return not self.choices or value in self.choices


@dataclass(frozen=True)
class Input:
    key: str
    layout: Callable[["Job"], Layout]
    folded: bool = False
    when: When = field(default_factory=dict)
    describe: Callable[[str], Message | None] | None = None  # for texts that are not tables


@dataclass(frozen=True)
class Example:
    key: str
    files: dict[str, str]  # input → file in geocore/examples
    options: dict[str, Any] = field(default_factory=dict)

    def state(self) -> dict[str, Any]:
        folder = Path(__file__).parent.parent / "examples"
        texts = {key: (folder / name).read_text(encoding="utf-8") for key, name in self.files.items()}
        return {"inputs": {key: {"text": text} for key, text in texts.items()}, "options": self.options}


@dataclass(frozen=True)
class Tool:
    name: str
    inputs: tuple[Input, ...]
    options: tuple[Option, ...]
    examples: tuple[Example, ...]
    compute: Callable[["Job"], Report]
    applied: tuple[str, ...] = ()  # the inputs that a saved fit leaves out; empty if it has no fit to save

    def normalise(self, state: Any) -> dict[str, Any]:
        """A complete state from a partial one, which is refused if it holds anything unknown."""
        if not isinstance(state, dict) or not state.keys() <= {"inputs", "options"}:
            raise GeocoreError("error.project_entry", name=self.name)
        inputs, options = state.get("inputs", {}), state.get("options", {})
        checks = {option.key: option.accepts for option in self.options}
        for given, known in ((inputs, dict.fromkeys((one.key for one in self.inputs), _is_input)), (options, checks)):
            if not isinstance(given, dict):
                raise GeocoreError("error.project_entry", name=self.name)
            for key, value in given.items():
                if key not in known or not known[key](value):
                    raise GeocoreError("error.project_entry", name=f"{self.name}.{key[:40]}")
        return {
            "inputs": {one.key: {"text": "", "columns": None} | inputs.get(one.key, {}) for one in self.inputs},
            "options": {option.key: options.get(option.key, option.default) for option in self.options},
        }


def _is_input(value: Any) -> bool:
    if not isinstance(value, dict) or not value.keys() <= {"text", "columns"} or not isinstance(value.get("text"), str):
        return False
    columns = value.get("columns")
    return columns is None or (isinstance(columns, list) and all(isinstance(role, str) for role in columns))


class Job:
    """A tool with its inputs and options. Those that do not apply to the chosen mode count as unset."""

    def __init__(self, tool: Tool, state: Any, progress: Callable[[str], None] = lambda stage: None) -> None:
        self.tool, self.state, self.progress = tool, tool.normalise(state), progress
        given = self.state["options"]
        self.options = {one.key: given[one.key] if self.applies(one) else one.default for one in tool.options}
        decimal = {"point": ".", "comma": ","}.get(self.options["decimal"])
        self.dialect = Dialect(self.options.get("axes", "auto"), decimal, self.options.get("input_angles", "deg"))
        self.notes: list[Message] = []
        self.warnings: list[Message] = []
        self._codes: dict[str, str] = {}

    def applies(self, item: Option | Input) -> bool:
        return all(self.state["options"][key] in values for key, values in item.when.items())

    def __getitem__(self, key: str) -> Any:
        return self.options[key]

    def label(self, key: str) -> Message:
        option = next((one for one in self.tool.options if one.key == key), None)
        return option.label if option else Message(f"input.{self.tool.name}.{key}")

    def about(self, key: str, text: Message) -> Message:
        """The text, headed by the input or option that it concerns."""
        return Message("in_field", field=self.label(key), text=text)

    @contextmanager
    def blaming(self, key: str) -> Iterator[None]:
        """Errors raised inside belong to this input or option."""
        try:
            yield
        except GeocoreError as error:
            if error.field is None:
                self.error(key, error)
            raise

    @contextmanager
    def naming(self, key: str, table: Table) -> Iterator[None]:
        """The same, and the row numbers in errors from the arithmetic become points and lines."""
        with self.blaming(key):
            try:
                yield
            except GeocoreError as error:
                if rows := error.message.facts.get("rows"):
                    points = [Message("at_line", name=table.names[row - 1], line=table.lines[row - 1]) for row in rows]
                    error.message.facts["rows"] = points
                raise

    def _input(self, key: str) -> Input:
        return next(one for one in self.tool.inputs if one.key == key)

    def text(self, key: str) -> str:
        text: str = self.state["inputs"][key]["text"]
        return text if self.applies(self._input(key)) and not text.isspace() else ""

    def table(self, key: str) -> Table:
        self.progress("reading")
        with self.blaming(key):
            layout = self._input(key).layout(self)
            table = read_table(self.text(key), layout, self.dialect, self.state["inputs"][key]["columns"])
        self.notes += [self.about(key, note) for note in table.notes]
        self.warnings += [self.about(key, warning) for warning in table.warnings]
        self._codes = table.codes or self._codes  # the points that are exported are read last
        self.progress("computing")
        return table

    def optional_table(self, key: str) -> Table | None:
        return self.table(key) if self.text(key) else None

    def _parsed(self, key: str, text: str, parse: Callable[[str], float | None], error: str) -> float:
        if (value := parse(text)) is None:
            raise self.error(key, GeocoreError(error, value=text[:40]))
        return value

    def number(self, key: str, factor: float = 1.0) -> float | None:
        """A positive number, or None for an empty field."""

        def positive(text: str) -> float | None:
            value = read_number(text)
            return value * factor if value is not None and value > 1e-9 else None

        return self._parsed(key, self[key], positive, "error.field_positive") if self[key].strip() else None

    def numbers(self, key: str, texts: list[str]) -> list[float]:
        return [self._parsed(key, text, read_number, "error.field_number") for text in texts]

    def epoch(self, key: str) -> float | None:
        return self._parsed(key, self[key], read_epoch, "error.field_epoch") if self[key].strip() else None

    def system(self, key: str) -> System | None:
        with self.blaming(key):
            return find_system(self[key]) if self[key].strip() else None

    def error(self, key: str, error: GeocoreError) -> GeocoreError:
        """The error, as belonging to one input or option."""
        error.field, error.message = key, self.about(key, error.message)
        return error

    def run(self) -> Report:
        report = self.tool.compute(self)
        report.warnings, report.notes = self.warnings + report.warnings, report.notes + self.notes
        report.codes = self._codes
        return report

    def settings(self) -> list[tuple[Message, Message | str]]:
        """The options in force, for the report."""
        rows: list[tuple[Message, Message | str]] = []
        for option in filter(self.applies, self.tool.options):
            value = self[option.key]
            if value == "auto" and option.key != "model":
                continue  # the notes say what was detected
            if option.choices:
                value = option.choice_label(value)
            elif isinstance(value, bool):
                value = Message("word.yes" if value else "word.no")
            elif isinstance(value, dict):
                value = "; ".join(f"{name} = {number}" for name, number in value.items() if number.strip())
            rows += [(option.label, "; ".join(value) if isinstance(value, list) else value)] * bool(value)
        return rows
