"""The unit of each column: from its heading, another column, an option, its neighbours, a title or its values."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.systems import ANGLES
from geocore.formats.tables.headings import read_heading, unit_of
from geocore.formats.tables.layout import SLOTS, role_label
from geocore.formats.tables.reading import SAMPLE, Field, Reading, titles_of
from geocore.formats.tables.rules import magnitudes
from geocore.formats.units import ANGLE_UNITS, FEET, LENGTHS, unit_choices, unit_label
from geocore.messages import GeocoreError, Message


@dataclass(frozen=True)
class Family:
    """Columns that have one unit unless they say otherwise."""

    name: str
    roles: str  # a pattern
    # The units that the values allow, the likeliest first. Several are a question; none is metres or degrees.
    judge: Callable[[Reading, list[Field], Array], tuple[str, ...]] | None = None
    option: str = ""  # the attribute of the dialect that gives the unit
    in_titles: tuple[str, ...] = ("ft", "ift", "usft")  # units that a title would not name but for such columns


_COORDINATES = Family("coordinate", "east|north|x|y|z|up|height|ellipsoidal|orthometric|geoid|distance|radius")
_ANGLES = Family(
    "angle", "|".join(sorted(ANGLES)), magnitudes.angles, "angle_unit", ("gon", "packed", "dddmmss", "dddmm")
)
FAMILIES = (
    _COORDINATES,
    _ANGLES,
    Family("velocity", "(sigma_)?v[xyzenu](_after)?", magnitudes.velocities, "velocity_unit", ("mm", "cm")),
    Family("displacement", "d[xyzenu]", magnitudes.displacements),
    Family("sigma", "sigma(_[^v].*)?", magnitudes.sigmas),
    Family("dh", "dh|dh_back|rise|fall", magnitudes.differences),
    Family("reading", "(back|intermediate|fore)(_upper|_lower|_second)?", magnitudes.readings),
    Family("length", "length|chainage", magnitudes.lengths, "length_unit"),
    Family("sight", "(back|side|fore)_length"),
)
_OPTION_LABELS = {"angle_unit": "input_angles", "length_unit": "length_unit", "velocity_unit": "velocity_unit"}
_FOLLOW_FEET = ("coordinate", "sigma", "dh", "reading", "length", "sight")
_NEGLIGIBLE = 0.001  # metres by which the two feet may differ without a question


def _plain(family: Family) -> str:
    return "deg" if family.name == "angle" else "m"


def _bare(reading: Reading, family: Family) -> list[Field]:
    """The family's columns that still have no unit, and have numbers that need one."""
    return [one for one in reading.playing(family.roles) if not one.unit and np.isfinite(one.numbers).any()]


def _give(fields: list[Field], unit: str) -> None:
    for one in fields:
        one.unit = unit


def _ask(reading: Reading, family: Family, fields: list[Field], text: Message, units: tuple[str, ...]) -> None:
    _give(fields, reading.inquiry.ask(f"{family.name}_unit", text, unit_choices(*units)))


def name_systems_unit(reading: Reading) -> None:
    """A plain foot or yard is that of the grid, if the grid has one."""
    for one in reading.playing("east|north"):
        system = reading.layout.expects(one.prefix).system
        if system and one.unit in ("ft", "yd") and system.unit.endswith(one.unit):
            one.unit = system.unit


def check_stated(reading: Reading) -> None:
    for family in FAMILIES:
        fields, overruling = reading.playing(family.roles), []
        option = getattr(reading.dialect, family.option) if family.option else None
        for one in fields:
            if one.unit == "strange":
                units = ("deg", "gon") if family.name == "angle" else ("m", "mm", "ft")
                text = Message("question.strange_unit", column=one.title)
                one.unit = reading.inquiry.insist(f"column_{one.index + 1}", text, unit_choices(*units))
            if one.unit and one.unit not in (ANGLE_UNITS if family.name == "angle" else LENGTHS):
                raise GeocoreError("error.unit", column=one.title, role=role_label(one.role))
            if one.unit == "dms":  # which does not say how a plain number is written
                one.unit = None
            if option and one.unit not in (None, option):
                overruling.append(one.title)
        if overruling:
            label = Message(f"option.{_OPTION_LABELS[family.option]}")
            reading.warnings.append(Message("warning.option_overruled", option=label, columns=overruling))


def take_from_column(reading: Reading) -> None:
    for one in reading.holding("unit"):
        cells = list(dict.fromkeys(filter(None, one.cells)))
        units = set(map(unit_of, cells))
        if units == {None}:
            continue  # a unit of an office, or of a building
        if len(units) > 1 or not units <= LENGTHS.keys() | ANGLE_UNITS:
            raise GeocoreError("error.unit_column", column=one.title, values=cells)
        unit, one.consulted = str(units.pop()), True
        for family in FAMILIES:
            if (family.name == "angle") == (unit in ANGLE_UNITS) and family.name != "length":
                _give(_bare(reading, family), unit)


def take_from_options(reading: Reading) -> None:
    for family in FAMILIES:
        if family.option and (unit := getattr(reading.dialect, family.option)):
            _give(_bare(reading, family), unit)


def take_from_system(reading: Reading) -> None:
    for prefix in reading.layout.prefixes:
        if (system := reading.layout.expects(prefix).system) is None:
            continue
        family = _ANGLES if system.in_gon else _COORDINATES
        plan = [one for one in reading.fields if one.prefix == prefix and one.taken_as in system.axes[:2]]
        if not (bare := [one for one in _bare(reading, family) if one in plan]):
            continue
        if system.in_gon:
            _ask(reading, family, bare, Message("question.system_gon", system=system.name), ("gon", "deg"))
        elif system.unit != "m" and len(bare) == len(plan):
            _give(bare, system.unit)
            reading.notes.append(Message("note.system_unit", columns=titles_of(bare), unit=unit_label(system.unit)))


def take_from_fit(reading: Reading) -> None:
    """Further points may have the unit of the points that were fitted, or be in metres."""
    for title, unit, slots in reading.layout.expects("").fitted_units:
        if bare := [one for one in _bare(reading, _COORDINATES) if SLOTS.get(one.taken_as) in slots]:
            text = Message("question.unit_shared", columns=titles_of(bare), other=title)
            _give(bare, reading.inquiry.ask(f"{slots[0]}_unit", text, unit_choices(unit, "m")))


def share_between_columns(reading: Reading) -> None:
    """In "vx (mm/yr), vy, vz" the unit is probably meant for all, and feet beside anything make metres doubtful."""
    feet = None
    if not (reading.layout.two_sided or reading.layout.expects("").side):  # the sides of a fit may well differ
        own = [(one.title, str(one.unit)) for one in reading.playing(".*") if one.unit in FEET]
        feet = reading.dialect.feet_seen = next(iter(own), reading.dialect.feet_seen)
    for family in FAMILIES:
        for prefix in reading.layout.prefixes:
            bare = [one for one in _bare(reading, family) if one.prefix == prefix]
            stated = [one for one in reading.playing(family.roles) if one.unit and one.prefix == prefix]
            if family.name == "coordinate" and not any(one.in_plan for one in bare):
                stated = [one for one in stated if not one.in_plan or one.unit in FEET]  # km on a map, but m in height
            if family.name == "coordinate" and any(one.in_plan for one in bare):
                stated = [one for one in stated if one.in_plan or one.unit in FEET]
            donor = next(((one.title, str(one.unit)) for one in stated), feet if family.name in _FOLLOW_FEET else None)
            if not bare or donor is None:
                continue
            title, unit = donor
            if unit == _plain(family):
                _give(bare, unit)
                continue
            units = [unit, _plain(family)]
            if any(one.in_plan for one in bare) and not any(one.in_plan for one in stated):
                units.reverse()  # heights in feet go with many a grid in metres
            text = Message("question.unit_shared", columns=titles_of(bare), other=title)
            _give(bare, reading.inquiry.ask(f"{prefix}{family.name}_unit", text, unit_choices(*units)))


def take_from_titles(reading: Reading) -> None:
    phrases = [part for title in reading.sheet.titles for part in (title, *re.split(r"[\s,;]+", title))]
    named = {read_heading(phrase).unit or "" for phrase in phrases}
    for family in FAMILIES:
        units = sorted(named.intersection(family.in_titles), key=len)
        if units and (bare := _bare(reading, family)):
            text = Message("question.unit_in_title", columns=titles_of(bare), unit=unit_label(units[-1]))
            _ask(reading, family, bare, text, (units[-1], _plain(family)))


def judge_by_values(reading: Reading) -> None:
    for family in FAMILIES:
        if not (family.judge and (bare := _bare(reading, family))):
            continue
        values = np.abs(np.concatenate([one.numbers[: 20 * SAMPLE] for one in bare]))
        values = values[np.isfinite(values)]
        units = family.judge(reading, bare, values) if values.size else ()
        answer = reading.inquiry.answers.get(f"{family.name}_unit", "")
        if answer in (ANGLE_UNITS if family.name == "angle" else LENGTHS) and len(units) < 2:
            units = (*(units or (_plain(family),)), answer)  # an answer holds when the rows that raised it are gone
        if len(units) > 1:
            text = Message(f"question.{family.name}_unit", columns=titles_of(bare), value=float(values.max()))
            _ask(reading, family, bare, text, units)
        elif units:
            _give(bare, units[0])
            told = Message("warning.unit_by_values", columns=titles_of(bare), unit=unit_label(units[0]))
            reading.remarks.append(told)


def ask_which_foot(reading: Reading) -> None:
    fields = [one for one in reading.playing(".*") if one.unit == "ft"]
    largest = max((float(np.nan_to_num(np.abs(one.numbers)).max()) for one in fields), default=0)
    if largest * (LENGTHS["usft"] - LENGTHS["ift"]) > _NEGLIGIBLE:
        text = Message("question.foot", columns=titles_of(fields))
        _give(fields, reading.inquiry.ask("foot", text, unit_choices("ift", "usft")))
