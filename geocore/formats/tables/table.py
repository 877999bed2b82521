"""A table as the tools get it: named columns of checked numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from geocore.arrays import Array
from geocore.formats.tables.frames import Frame
from geocore.formats.tables.layout import role_label
from geocore.messages import GeocoreError, Message

_PAIRS = (("east", "north"), ("x", "y"), ("lat", "lon"), ("sigma_east", "sigma_north"), ("sigma_x", "sigma_y"))
_EXCHANGED = dict(_PAIRS) | {second: first for first, second in _PAIRS}


@dataclass(frozen=True)
class Source:
    """A column that was used."""

    number: int
    title: str  # empty without a header
    role: str  # empty if it only said something about the others
    quantity: str
    unit: str | None


@dataclass
class Table:
    """Values are in metres and radians, and NaN in empty cells."""

    names: list[str]  # "A→B" in a table of observations
    lines: list[int]
    texts: dict[str, list[str]] = field(
        default_factory=dict
    )  # names, "code", "description", "parcel" and Netcad's "tail"
    values: dict[str, Array] = field(default_factory=dict)
    sources: tuple[Source, ...] = ()
    frames: dict[str, Frame] = field(default_factory=dict)  # what the table says of its system, by prefix
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)  # worth knowing, but no reason for doubt
    file: str = ""  # its name, if the text is still as it was opened

    def has(self, *roles: str) -> bool:
        return all(role in self.values for role in roles)

    def source(self, role: str) -> Source | None:
        return next((one for one in self.sources if one.role == role), None)

    def stack(self, *roles: str, blank: float | None = None) -> Array:
        """The columns side by side. An empty cell is an error unless `blank` stands in for it."""
        block = np.column_stack([self.values.get(role, np.full(len(self.lines), np.nan)) for role in roles])
        if blank is not None:
            return np.where(np.isnan(block), blank, block)
        for row, column in np.argwhere(np.isnan(block))[:1].tolist():
            raise self.error("error.blank", row, column=role_label(roles[column]))
        return block

    def column(self, role: str, blank: float | None = None) -> Array:
        return self.stack(role, blank=blank)[:, 0]

    def error(self, key: str, row: int, **facts: object) -> GeocoreError:
        return GeocoreError(key, line=self.lines[row], name=self.names[row], **facts)

    def take(self, rows: Sequence[int]) -> "Table":
        return replace(
            self,
            names=[self.names[row] for row in rows],
            lines=[self.lines[row] for row in rows],
            texts={role: [texts[row] for row in rows] for role, texts in self.texts.items()},
            values={role: values[list(rows)] for role, values in self.values.items()},
        )

    def with_axes_exchanged(self) -> "Table":
        def other(role: str) -> str:
            return _EXCHANGED.get(role, role)

        sources = tuple(replace(one, role=other(one.role)) for one in self.sources)
        return replace(self, values={other(role): values for role, values in self.values.items()}, sources=sources)

    def side(self, prefix: str) -> "Table":
        """One side of a two-sided table, as a table of its own."""
        values = {role.removeprefix(prefix): values for role, values in self.values.items() if role.startswith(prefix)}
        sources = [replace(one, role=one.role[len(prefix) :]) for one in self.sources if one.role.startswith(prefix)]
        return Table(self.names, self.lines, self.texts, values, tuple(sources), {"": self.frames.get(prefix, Frame())})
