"""One set of inputs and options given to a tool."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from geocore.coordinates.catalogue import find_system
from geocore.coordinates.systems import System
from geocore.formats.angles import read_epoch
from geocore.formats.code_pages import QUESTION, ask_code_page, recode
from geocore.formats.instruments.registry import sheet_for
from geocore.formats.numbers import read_number
from geocore.formats.questions import Inquiry
from geocore.formats.tables.layout import Dialect, Expected
from geocore.formats.tables.reader import assign, finish
from geocore.formats.tables.reading import Reading, start_reading
from geocore.formats.tables.table import Table
from geocore.messages import GeocoreError, Message, catalogue
from geocore.report.checks import Check, doubts, merged
from geocore.report.model import Asked, Report
from geocore.tools.attachments import Attachment, attachment
from geocore.tools.declarations import FILE, Input, Option, Tool
from geocore.tools.provenance import columns_table
from geocore.tools.saved import inputs_of

DETACHED = "detached"  # an empty answer to this question marks a list that has lost the job whose result it was


def _dialect(options: Mapping[str, Any]) -> Dialect:
    def chosen(key: str, unset: str) -> str | None:
        return None if options.get(key, unset) == unset else options[key]

    return Dialect(
        options.get("axes", "auto"),
        {"point": ".", "comma": ","}.get(options["decimal"]),
        chosen("input_angles", "deg"),
        chosen("length_unit", "auto"),
        chosen("velocity_unit", "auto"),
        read_epoch(options.get("epoch") or options.get("from", "")),
    )


def _assignments(values: Mapping[str, str]) -> Message | str:
    """Parameters by their names in the report's language."""
    given = [(f"symbol.{name}", name, number) for name, number in values.items() if number.strip()]
    text: Message | str = ""
    for key, name, number in given:
        pair = Message("list.assignment", name=Message(key) if key in catalogue("en") else name, value=number)
        text = Message("list.and", first=text, second=pair) if text else pair
    return text


class Job:
    """A tool with its inputs and options. Those that do not apply to the chosen mode count as unset."""

    def __init__(self, tool: Tool, state: Any, progress: Callable[[str], None] = lambda stage: None) -> None:
        self.tool, self.state, self.progress = tool, tool.normalise(state), progress
        given = self.state["options"]
        self.options = {one.key: given[one.key] if self.applies(one) else one.default for one in tool.options}
        self.dialect = _dialect(self.options)
        self.notes: list[Message] = []
        self.warnings: list[Message] = []  # about the input; each puts the verdict in doubt
        self.remarks: list[Message] = []  # warnings that do not
        self.checks: list[Check] = []  # made while reading
        self.readings: dict[str, Reading] = {}  # of the inputs whose reading has begun
        self.tables: dict[str, Table] = {}  # and of those that have been read
        self._inquiries = {key: Inquiry(one.get("answers", {})) for key, one in self.state["inputs"].items()}

    def applies(self, item: Option | Input) -> bool:
        return all(self.state["options"][key] in values for key, values in item.when.items())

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
                if (rows := error.message.facts.get("rows")) and max(rows) <= len(table.names):
                    points = [Message("at_line", name=table.names[row - 1], line=table.lines[row - 1]) for row in rows]
                    error.message.facts["rows"] = points
                raise

    def _input(self, key: str) -> Input:
        return next(one for one in self.tool.inputs if one.key == key)

    def inquiry(self, key: str) -> Inquiry:
        return self._inquiries[key]

    def questions(self) -> list[Asked]:
        """Those raised so far, input by input."""
        return [
            Asked(key, self.label(key), question)
            for key, inquiry in self._inquiries.items()
            for question in inquiry.questions.values()
        ]

    def text(self, key: str) -> str:
        text: str = self.state["inputs"][key]["text"]
        if not self.applies(self._input(key)) or text.isspace():
            return ""
        return recode(text, self.inquiry(key).answers.get(QUESTION, ""))

    def file(self, key: str) -> Attachment | None:
        """What a binary input holds."""
        with self.blaming(key):
            return attachment(self.state["inputs"][key].get("name", ""), self.text(key)) if self.text(key) else None

    def printed_input(self, key: str) -> str:
        file = self.file(key) if self._input(key).binary else None
        if file:
            return file.identity
        is_job = self._input(key).series and self.text(key).startswith("{")
        return inputs_of(self.text(key)) if is_job else self.text(key)

    def ask_code_page(self, key: str) -> None:
        ask_code_page(self.inquiry(key), self.state["inputs"][key]["text"])

    def ask_if_detached(self, key: str) -> None:
        if DETACHED in self.inquiry(key).answers:
            self.inquiry(key).confirm(DETACHED, Message("question.detached"))

    def table(self, key: str) -> Table:
        if key in self.tables:
            return self.tables[key]
        self.progress("reading")
        self.ask_code_page(key)
        self.ask_if_detached(key)
        with self.blaming(key):
            layout, roles = self._input(key).layout(self), self.state["inputs"][key]["columns"]
            sheet = sheet_for(self.text(key), layout, len(roles) if roles else None)
            reading = self.readings[key] = start_reading(sheet, layout, self.dialect, self.inquiry(key))
            if roles:
                assign(reading, roles)
            table = self.tables[key] = finish(reading)
        table.file = self.state["inputs"][key].get("name", "")
        self.notes += [self.about(key, note) for note in table.notes]
        self.warnings += [self.about(key, warning) for warning in table.warnings]
        self.remarks += [self.about(key, remark) for remark in table.remarks]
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

        return (
            self._parsed(key, self.options[key], positive, "error.field_positive")
            if self.options[key].strip()
            else None
        )

    def numbers(self, key: str, texts: list[str]) -> list[float]:
        return [self._parsed(key, text, read_number, "error.field_number") for text in texts]

    def epoch(self, key: str) -> float | None:
        return (
            self._parsed(key, self.options[key], read_epoch, "error.field_epoch") if self.options[key].strip() else None
        )

    def system(self, key: str) -> System | None:
        with self.blaming(key):
            return find_system(self.options[key]) if self.options[key].strip() else None

    def system_name(self, key: str) -> str:
        """As the user wrote it."""
        return self.options[key].strip()

    def expected(self, key: str) -> Expected:
        """What a list in the system of this option should say of itself."""
        name = self.system_name(key)
        by_code = name[-1:].isdigit() or name.upper().startswith("EPSG")
        return Expected(self.system(key), "" if by_code else key)

    def error(self, key: str, error: GeocoreError) -> GeocoreError:
        """The error, as belonging to one input or option."""
        error.field, error.message = key, self.about(key, error.message)
        return error

    def run(self) -> Report:
        report = self.tool.compute(self)
        report.checks = merged([*doubts("input", self.warnings), *self.checks, *report.checks])
        report.warnings, report.notes = self.remarks + report.warnings, report.notes + self.notes
        report.tables.append(columns_table(self.tables, {key: self.label(key) for key in self.tables}))
        report.add_questions(self.questions())
        self.readings.clear()  # they hold every cell as text
        return report

    def options_in_force(self) -> list[tuple[Message, Message | str]]:
        """For the report."""
        rows: list[tuple[Message, Message | str]] = []
        for option in filter(self.applies, self.tool.options):
            value = self.options[option.key]
            if value == "auto" and option.key != "model":
                continue  # the notes say what was detected
            if option.choices or (option.file and value in (FILE, "none")):
                value = option.choice_label(value)
            elif isinstance(value, bool):
                value = Message("word.yes" if value else "word.no")
            elif isinstance(value, dict):
                value = _assignments(value)
            elif isinstance(value, list):
                value = "; ".join(value)
            if value:
                rows.append((option.label, value))
        return rows
