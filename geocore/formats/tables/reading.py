"""A table while it is being read: what is known so far about each of its columns."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from geocore.arrays import Array
from geocore.formats.numbers import Cells, looks_numeric, read_number, read_numbers
from geocore.formats.questions import Inquiry
from geocore.formats.tables.frames import Frame
from geocore.formats.tables.headings import Heading, read_heading
from geocore.formats.tables.layout import SLOTS, Dialect, Layout, split_role
from geocore.formats.tables.sheet import Sheet
from geocore.formats.units import LENGTHS
from geocore.messages import GeocoreError, Message

SAMPLE = 500  # rows by which a column's text is judged


@dataclass(eq=False)
class Field:
    """One column. Its quantity is what it holds; its role is what the tool takes it for, or "" if it is not read."""

    index: int
    title: str
    heading: Heading
    cells: tuple[str, ...]
    numeric: bool
    quantity: str
    unknown: tuple[str, ...]  # the words of its heading that nothing has accounted for yet
    unit: str | None
    prefix: str = ""
    role: str = ""
    consulted: bool = False  # it has no role, but says something about the others
    numbers: Array = field(default_factory=lambda: np.empty(0))  # as written, and in the end in metres and radians

    @cached_property
    def sample(self) -> list[str]:
        """Its first cells that are not empty."""
        return [cell for cell in self.cells[:SAMPLE] if cell] or list(filter(None, self.cells))[:SAMPLE]

    @property
    def size(self) -> float:
        """The whole part of its first value, whatever its spelling."""
        whole = re.sub(r"[.,]\d*$", "", self.sample[0] if self.sample else "")
        return abs(read_number(re.sub(r"\D", "", whole)) or 0)

    @property
    def decimals(self) -> int:
        return max((len(found[1]) for cell in self.sample if (found := re.search(r"[.,](\d+)$", cell))), default=0)

    @property
    def has_minus(self) -> bool:
        return any(cell.startswith(("-", "\u2212", "\u2013")) for cell in self.sample)

    @property
    def counts_rows(self) -> bool:
        return list(self.cells[:SAMPLE]) == [str(row + 1) for row in range(min(len(self.cells), SAMPLE))]

    @property
    def in_plan(self) -> bool:
        return SLOTS.get(self.quantity) in ("first", "second")

    @property
    def place_in_name(self) -> tuple[int, int]:
        """Block, parcel and corner make a name in this order, wherever they stand."""
        ranks = [rank for rank, tag in enumerate(("block", "parcel", "corner")) if tag in self.heading.tags]
        return max(ranks, default=2), self.index

    @property
    def taken_as(self) -> str:
        """Its role without the side."""
        return split_role(self.role)[1]

    def set_cells(self, cells: Iterable[str]) -> None:
        self.cells = tuple(cells)
        vars(self).pop("sample", None)
        self.numeric = 2 * sum(map(looks_numeric, self.sample)) >= len(self.sample) > 0

    def take(self, role: str) -> None:
        """Be given a role that the heading did not lead to."""
        self.role = role
        if role:
            self.prefix, self.quantity = split_role(role)


@dataclass
class Reading:
    sheet: Sheet
    layout: Layout
    dialect: Dialect
    inquiry: Inquiry
    fields: list[Field]
    assigned: bool = False  # the user gave the roles
    names: list[str] = field(default_factory=list)
    extra: dict[str, Array] = field(default_factory=dict)  # values that are no column's own
    frames: dict[str, Frame] = field(default_factory=dict)  # what the table says of its system, by prefix
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)

    @property
    def roles(self) -> list[str]:
        return [one.role for one in self.fields]

    def holding(self, *quantities: str) -> list[Field]:
        """The columns that hold one of these quantities, and are not empty."""
        return [one for one in self.fields if one.quantity in quantities and one.sample]

    def playing(self, pattern: str) -> list[Field]:
        """The columns whose role, without its side, matches the pattern, and that are not empty."""
        return [one for one in self.fields if one.role and one.sample and re.fullmatch(pattern, one.taken_as)]

    def cells(self, one: Field) -> Cells:
        return Cells(one.title, one.cells, self.sheet.lines, self.names)

    def drop_lines(self, lines: Collection[int]) -> None:
        if not lines:
            return
        if not (kept := [row for row, line in enumerate(self.sheet.lines) if line not in lines]):
            raise GeocoreError("error.no_rows")
        self.sheet.lines = [self.sheet.lines[row] for row in kept]
        for one in self.fields:
            one.set_cells(one.cells[row] for row in kept)

    def lengths(self, one: Field, unit: str | None) -> Array:
        """The values of a column without a role, in metres. It has the `unit` unless it states its own."""
        values = read_numbers([self.cells(one)], self.dialect.decimal)[0][0]
        if np.isnan(values).any():
            raise self.cells(one).error("error.blank", int(np.isnan(values).argmax()))
        if (own := one.unit or unit or "m") not in LENGTHS:
            raise GeocoreError("error.unit", column=one.title, role=Message("role.height"))
        return values * LENGTHS[own]


def titles_of(fields: Iterable[Field]) -> list[Message | str]:
    """What a message calls the columns."""
    return [Message("word.column", number=one.title) if one.title.isdigit() else one.title for one in fields]


def start_reading(sheet: Sheet, layout: Layout, dialect: Dialect, inquiry: Inquiry) -> Reading:
    fields = []
    for index, cells in enumerate(sheet.columns):
        heading = read_heading(sheet.header[index] if sheet.header else "")
        numeric = sheet.is_numeric(index)
        fields.append(
            Field(index, sheet.title(index), heading, cells, numeric, heading.quantity, heading.unknown, heading.unit)
        )
    return Reading(sheet, layout, dialect, inquiry, fields, notes=list(sheet.notes), warnings=list(sheet.warnings))
