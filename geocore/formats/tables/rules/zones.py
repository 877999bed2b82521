"""A column that gives each row's zone, against the zone of the chosen system."""

import re

import numpy as np

from geocore.formats.questions import Remedy
from geocore.formats.tables.frames import TURKISH_MERIDIANS, Frame
from geocore.formats.tables.layout import Expected
from geocore.formats.tables.reading import Field, Reading
from geocore.messages import GeocoreError, Message

_CELL = re.compile(
    r"(?P<form>utm|tm|dom|gk)?[ _-]?(?P<number>-?\d{1,3})(?:[.,]0+)? ?°? ?(?P<band>[c-x])?", re.IGNORECASE
)
_WITH_WIDTH = re.compile(r"^3°? ?[-/] ?(\d\d)$|^(\d\d) ?[-/] ?3°?$")  # 30-3 is the 3° zone about 30° east
_SOUTHERN_UTM = re.compile(r"(.*UTM\D*\d\d?) ?S", re.IGNORECASE)
_BAND_S = (3.5e6, 4.7e6)  # its northings, and on to the north of Türkiye
_SOUTHERN_BANDS, _NORTHERN_BANDS = "cdefghjklm", "npqrtuvwx"  # S is a northern band, but is also written for south


def ask_about_band_s(reading: Reading) -> None:
    """Receivers write "36S" for the latitude band of 32° to 40° north, in which most of Türkiye lies."""
    for one in reading.playing("north"):
        expected = reading.layout.expects(one.prefix)
        if not (expected.system and expected.option and (found := _SOUTHERN_UTM.fullmatch(expected.system.name))):
            continue
        if _BAND_S[0] < np.median(np.nan_to_num(one.numbers)) < _BAND_S[1]:
            northern = f"{found[1]}N"
            remedy = Remedy(Message("choice.northern", system=northern), {expected.option: northern})
            text = Message("question.band_s", system=expected.system.name)
            reading.inquiry.ask(f"{one.prefix}band", text, {"south": Message("choice.southern")}, (remedy,))


def compare_columns(reading: Reading) -> None:
    for one in reading.fields:
        unknown = not (one.role or one.quantity) and bool(one.sample) and set(one.sample) <= TURKISH_MERIDIANS
        prefixes = [east.prefix for east in reading.playing("east") if one.prefix in ("", east.prefix)]
        if prefixes and not one.role and (one.quantity in ("zone", "meridian") or unknown):
            cells = {
                cell: _CELL.fullmatch(_WITH_WIDTH.sub(r"TM\1\2", cell)) for cell in dict.fromkeys(one.cells) if cell
            }
            if cells and all(cells.values()):
                _compare(reading, one, {cell: found for cell, found in cells.items() if found}, prefixes)


def _meridian(found: re.Match[str], one: Field, chosen: Frame) -> float | None:
    """The central meridian that a cell means; None for a zone that is not of the chosen system's kind."""
    number, form = int(found["number"]), (found["form"] or "").lower()
    if one.quantity != "meridian" and not form and not found["band"] and number in (3, 6):
        return chosen.meridian if chosen.width in (None, number) else None  # the zone's width
    if one.quantity == "meridian" or form in ("tm", "dom") or (number == chosen.meridian and not found["band"]):
        return None if form == "tm" and chosen.width == 6 else number
    if chosen.width == 6 or (chosen.width is None and (found["band"] or form == "utm")):
        return 6 * number - 183
    if found["band"] or form == "utm" or (number > 20 and number % 3):
        return None
    return 3 * number if number <= 20 else number


def _compare(reading: Reading, one: Field, cells: dict[str, re.Match[str]], prefixes: list[str]) -> None:
    one.consulted = True
    expected = {prefix: reading.layout.expects(prefix) for prefix in prefixes}
    meridians = {
        prefix: {cell: _meridian(found, one, side.frame) for cell, found in cells.items()}
        for prefix, side in expected.items()
    }
    for prefix, side in expected.items():
        found = set(meridians[prefix].values())
        if found == {side.frame.meridian} != {None}:
            _compare_bands(one, cells, side)
            return
        if side.frame.meridian is None and len(found) == 1:
            if (meridian := found.pop()) is not None and not reading.frames.get(prefix) and one.quantity:
                reading.frames[prefix] = Frame(f"{one.title} {next(iter(cells))}", meridian=meridian)
            if all(other.frame.meridian is None for other in expected.values()) or one.prefix:
                return
    prefix = max(prefixes, key=lambda one: expected[one].frame.meridian is not None)
    chosen, key = expected[prefix].frame, f"{one.prefix}zone"
    ignore = {"ignore": Message("choice.no_zone")}
    if chosen.meridian is None:
        reading.inquiry.insist(key, Message("question.zones_mixed", column=one.title, values=list(cells)), ignore)
        return
    cell = next(cell for cell, meridian in meridians[prefix].items() if meridian != chosen.meridian)
    row = one.cells.index(cell)
    facts = {"line": reading.sheet.lines[row], "name": reading.names[row], "column": one.title, "value": cell}
    text = Message("question.zone", system=chosen.name, **facts)
    can_move = all(
        side.system and side.system.zoned and None not in meridians[own].values() for own, side in expected.items()
    )
    own_zones = {"own": Message("choice.own_zones")} if can_move else {}
    if one.quantity:
        answer = reading.inquiry.insist(key, text, own_zones | ignore)
    else:
        answer = reading.inquiry.ask(key, text, ignore | own_zones)
    for own in prefixes if answer == "own" else ():
        _compare_bands(one, cells, expected[own])
        reading.extra[f"{own}meridian"] = np.array([meridians[own].get(cell, np.nan) for cell in one.cells], float)


def _compare_bands(one: Field, cells: dict[str, re.Match[str]], expected: Expected) -> None:
    if not (expected.system and expected.system.projection) or expected.system.is_southern is None:
        return
    opposed = _NORTHERN_BANDS if expected.system.is_southern else _SOUTHERN_BANDS
    if any(found["band"] and found["band"].lower() in opposed for found in cells.values()):
        raise GeocoreError("error.hemisphere_system", column=one.title, system=expected.system.name)
