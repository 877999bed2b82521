"""What observations and control are called, and the units in which their figures are shown."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import pi

import numpy as np

from geocore.arrays import Array
from geocore.formats.joined import Files
from geocore.messages import Message
from geocore.network.control import Part
from geocore.network.kinds import ANGLE, KINDS
from geocore.network.model import Network
from geocore.report.cells import length_text, number_text
from geocore.report.model import Column, column
from geocore.report.units import ANGLE_UNITS, COUNT, DMS, FINE_MILLIMETRE, METRE, MixedUnits, Unit

# As instruments show them, in the order of `KINDS`.
_SIGNS = ("Hz", "∠", "Az", "HD", "SD", "V", "dh", "GNSS", "", "")
_WHOLE = {
    "gon": replace(ANGLE_UNITS["gon"], digits=5),
    "deg": replace(ANGLE_UNITS["deg"], digits=6),
    "dms": replace(DMS, digits=2),
}
_CC, _SECOND = Unit("cc", 2e6 / pi, 1, angle=True), replace(ANGLE_UNITS["arcsec"], digits=2)


def part_key(names: Sequence[str], part: Part) -> str:
    return f"{names[part[0]]}:{part[1]}"


def part_label(names: Sequence[str], part: Part) -> Message:
    return Message(f"part.{part[1]}", name=names[part[0]])


@dataclass(frozen=True)
class Naming:
    network: Network
    angle_unit: str
    files: Files

    @cached_property
    def _repeats(self) -> Array:
        """1 for the first observation of its kind and points, 2 for the next, and so on."""
        network = self.network
        firsts = np.flatnonzero((network.item == np.arange(len(network))) & ~network.trait("position"))
        columns = np.array([one[firsts] for one in (network.kind, network.start, network.end, network.back)])
        order = np.lexsort(columns)
        places = np.arange(len(order))
        is_new = np.append(True, np.diff(columns[:, order]).any(axis=0))[: len(order)]
        numbers = np.ones(len(network), dtype=int)
        numbers[firsts[order]] = places - np.maximum.accumulate(places * is_new) + 1
        return numbers[network.item]

    def _points(self, row: int) -> list[str]:
        network = self.network
        if KINDS[network.kind[row]].position:
            return [network.names[network.start[row]]]
        columns = (network.back,) * int(network.kind[row] == ANGLE) + (network.start, network.end)
        return [network.names[one[row]] for one in columns]

    def _repeat(self, row: int) -> str:
        return f"#{self._repeats[row]}" if self._repeats[row] > 1 else ""

    def key(self, row: int) -> str:
        """It keeps its meaning when other rows come and go: distance:A>B, and distance:A>B#2 for its repeat."""
        return f"{KINDS[self.network.kind[row]].name}:{'>'.join(self._points(row))}{self._repeat(row)}"

    def mark(self, row: int) -> str:
        """For charts."""
        return " ".join(filter(None, ("→".join(self._points(row)), _SIGNS[self.network.kind[row]], self._repeat(row))))

    def label(self, row: int) -> Message:
        network = self.network
        start, end, back = (network.names[one[row]] for one in (network.start, network.end, network.back))
        kind, line = KINDS[network.kind[row]], self.files.line(int(network.line[row]))
        if kind.position:
            return Message("observation.position", name=start)
        if network.kind[row] == ANGLE:
            return Message("observation.angle", start=start, back=back, end=end, line=line)
        return Message("observation.line", kind=Message(f"named.{kind.name}"), start=start, end=end, line=line)

    @property
    def whole_angle(self) -> Unit:
        return _WHOLE[self.angle_unit]

    @property
    def small_angle(self) -> Unit:
        return _CC if self.angle_unit == "gon" else _SECOND

    def size(self, row: int, value: float) -> str:
        """Of a blunder, for a sentence."""
        if not KINDS[self.network.kind[row]].angular:
            return length_text(abs(value))
        return self.angle_text(value)

    def angle_text(self, value: float) -> str:
        unit = replace(self.small_angle, digits=0)
        if abs(value) * unit.factor >= 1000:
            unit = replace(_WHOLE["gon" if self.angle_unit == "gon" else "deg"], digits=3)
        return f"{number_text(abs(value), unit)}{' ' * (not unit.symbol.startswith(('°', '″')))}{unit.symbol}"

    def line_columns(self, lines: Array) -> list[Column]:
        """With the file of each, if the input has several."""
        if not self.files.are_named:
            return [column("line", lines, COUNT)]
        parts = list(map(self.files.part_at, lines.tolist()))
        return [
            column("file", [one.name for one in parts]),
            column("line", lines - [one.before for one in parts], COUNT),
        ]

    def column(self, key: str, values: Array, rows: Array | None = None, whole: bool = False) -> Column:
        """Angles and lengths in one column, for all rows or for these. `whole` ones are no small differences."""
        angular = self.network.trait("angular")[slice(None) if rows is None else rows]
        length, angle = (METRE, self.whole_angle) if whole else (FINE_MILLIMETRE, self.small_angle)
        label = Message(f"column.{key}")
        if angular.all() or not angular.any():
            return Column(key, label, values, angle if angular.any() else length)
        heading = Message("plot.axis", label=label, unit=f"{angle.symbol}, {length.symbol}")
        return Column(key, heading, values, MixedUnits(length, angle, angular))
