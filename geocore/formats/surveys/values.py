"""The numbers of a table of observations, in metres and radians."""

import re
from collections.abc import Container
from dataclasses import dataclass, field, replace

import numpy as np

from geocore.arrays import Array
from geocore.formats.angles import in_radians, read_angles
from geocore.formats.numbers import Cells, read_numbers
from geocore.formats.questions import Inquiry
from geocore.formats.units import ANGLE_UNITS, FEET, FINE_ANGLES, LENGTHS, unit_choices, unit_label
from geocore.messages import GeocoreError, Message

ANGULAR = ("direction", "angle", "azimuth", "zenith")
_SQUARES = {"m2": 1.0, "cm2": 1e-4, "mm2": 1e-6}
_PACKED, _SHOWN = {"dms": "packed"}, {"gon": "gon", "rad": "gon", "deg": "deg"}
_PLANNED = frozenset(("x", "X", "+", "?"))


def _may_be_packed(values: Array) -> bool:
    digits = np.round(np.abs(np.nan_to_num(values)) * 1e4, 6)
    return bool((digits % 100 < 60).all() and (digits // 100 % 100 < 60).all())


@dataclass(frozen=True)
class Column:
    cells: Cells
    units: tuple[str, ...] = ()

    @property
    def filled(self) -> Array:
        return np.array([bool(text) for text in self.cells.texts])

    def unit(self, known: Container[str]) -> str | None:
        """That one of its units which suits; a heading without any such is refused."""
        suiting = [unit for unit in self.units if unit in known]
        if self.units and not suiting:
            raise GeocoreError("error.column_unit", column=self.cells.title)
        return suiting[0] if suiting else None

    def without_ticks(self) -> Cells:
        """A tick marks an observation that is only planned."""
        return replace(self.cells, texts=["" if text in _PLANNED else text for text in self.cells.texts])


@dataclass
class Units:
    """What the options and the tables of one input say of the units that a column does not state."""

    inquiry: Inquiry
    angle: str | None = None
    decimal: str | None = None
    foot: str | None = None  # of the control
    shown: str = ""  # how the angles were written
    notes: list[Message] = field(default_factory=list)
    used: dict[str, str] = field(default_factory=dict)  # by role, in the latest table

    def _numbers(self, column: Column) -> Array:
        return read_numbers([column.without_ticks()], self.decimal)[0][0]

    def angles(self, columns: dict[str, Column]) -> dict[str, Array]:
        """Those of one table, which have one unit unless they say otherwise."""
        read = {role: read_angles(one.without_ticks(), role) for role, one in columns.items()}
        plain = {role: numbers for role, (numbers, _) in read.items() if np.isfinite(numbers).any()}
        units = {role: columns[role].unit(ANGLE_UNITS) for role in plain}
        common = next(filter(None, units.values()), None) or self.angle
        if plain and not common:
            common = self._judged(plain, [columns[role].cells.title for role in plain])
        angles = {}
        for role, (numbers, written) in read.items():
            cells, unit = columns[role].cells, "gon" if re.search("[gᵍ]", "".join(columns[role].cells.texts)) else "dms"
            angles[role] = written
            if role in plain:
                unit = self._in_doubt(units[role], cells.title, plain) or units[role] or str(common)
                angles[role] = np.where(np.isnan(numbers), written, in_radians(cells, numbers, _PACKED.get(unit, unit)))
            if np.isfinite(angles[role]).any():
                self.used[role], self.shown = unit, self.shown or _SHOWN.get(unit, "dms")
        return angles

    def _in_doubt(self, stated: str | None, title: str, columns: dict[str, Array]) -> str | None:
        """ "Degrees" also heads numbers like 12.3456 for 12°34′56″."""
        values = np.concatenate(list(columns.values()))
        if (
            stated != "deg"
            or np.count_nonzero(np.nan_to_num(values * 100).round(6) % 1) < 4
            or not _may_be_packed(values)
        ):
            return None
        text = Message("question.network_angles", columns=[title])
        return self.inquiry.ask("angle_unit", text, unit_choices("deg", "packed"))

    def _judged(self, columns: dict[str, Array], titles: list[str]) -> str:
        """Beyond 360 an angle is in gon, and zenith angles lie about 100 or about 90."""
        values = np.abs(np.concatenate(list(columns.values())))
        values, units = values[np.isfinite(values)], ["gon", "deg"]
        zeniths = columns.get("zenith", np.empty(0))
        face_one = zeniths[zeniths < 180]
        if values.max() > 360 or (face_one.size and 97 < np.median(face_one) < 110):
            units = ["gon"]
        elif face_one.size and 80 < np.median(face_one) < 93:
            units.reverse()
        if "deg" in units and _may_be_packed(values):
            units.insert(0 if len(values) > 8 else 2, "packed")
        if len(units) == 1:
            self.notes.append(Message("warning.unit_by_values", columns=titles, unit=unit_label(units[0])))
        else:
            units = [
                self.inquiry.ask("angle_unit", Message("question.network_angles", columns=titles), unit_choices(*units))
            ]
        self.angle = units[0]
        return units[0]

    def lengths(self, role: str, column: Column) -> Array:
        unit, title, values = column.unit(LENGTHS), column.cells.title, self._numbers(column)
        if unit is None and role == "length":
            units = ("km", "m") if np.nanmedian(values) < 20 else ("m", "km")
            unit = self.inquiry.ask("length_unit", Message("question.line_unit", column=title), unit_choices(*units))
        elif unit is None and self.foot:
            unit = self.inquiry.ask("foot", Message("question.network_feet"), unit_choices(self.foot, "m"))
        if unit == "ft" and self.foot not in (None, "ft"):
            unit = self.foot
        elif unit == "ft" and np.nanmax(np.abs(values)) > 1000:  # the two feet differ by 2 ppm
            unit = self.inquiry.ask(
                "which_foot", Message("question.foot", columns=[title]), unit_choices("ift", "usft")
            )
        if unit in FEET:
            self.foot = self.foot or unit
        self.used[role] = unit or "m"
        return values * LENGTHS[unit or "m"]

    def sigmas(self, role: str, column: Column, angular: bool) -> Array:
        """Without a unit they are millimetres, and seconds or cc, unless they are small enough to be whole units."""
        values, known = self._numbers(column), FINE_ANGLES if angular else LENGTHS
        if (values <= 0).any():
            raise column.cells.error("error.not_positive", int((values <= 0).argmax()))
        if not np.isfinite(values).any():
            return values
        if (unit := column.unit(known)) is None:
            size, in_gon = float(np.nanmedian(values)), self.shown == "gon"
            units = ["m"] if size < 0.1 else ["mm", "m"] if size < 0.5 else ["mm"]
            if angular and size < 0.02:
                units = ["gon" if in_gon else "deg"]
            elif angular:
                units = ["sec"] if not in_gon else ["cc", "mgon"] if size >= 2 else ["mgon", "cc"]
            unit = self._one_of(f"{role}_unit", column, units)
        self.used[role] = unit
        return values * known[unit]

    def covariances(self, columns: dict[str, Column]) -> Array:
        """In m², side by side."""
        values, first = np.column_stack(list(map(self._numbers, columns.values()))), next(iter(columns.values()))
        stated = next(filter(None, (one.unit(_SQUARES) for one in columns.values())), None)
        unit = stated or self._one_of("covariance_unit", first, ["m2" if np.nanmedian(values[:, 0]) < 0.01 else "mm2"])
        self.used |= dict.fromkeys(columns, unit)
        return values * _SQUARES[unit]

    def plain(self, column: Column) -> Array:
        return self._numbers(column)

    def _one_of(self, key: str, column: Column, units: list[str]) -> str:
        if len(units) > 1:
            return self.inquiry.ask(key, Message("question.line_unit", column=column.cells.title), unit_choices(*units))
        self.notes.append(Message("warning.unit_by_values", columns=[column.cells.title], unit=unit_label(units[0])))
        return units[0]
