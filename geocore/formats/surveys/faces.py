"""The faces and the sets of the directions in a table."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import pi

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.areas import wrapped
from geocore.formats.questions import Inquiry
from geocore.formats.surveys.shapes import Sights
from geocore.formats.tables.headings import plain
from geocore.messages import Message
from geocore.network.approximate.legs import angle_between

_NEAR = 0.1 * pi / 200  # two readings of one target, on one zero
_FACES = dict.fromkeys(("1", "i", "l", "fl", "f1", "d", "left", "direct", "sol"), False)
_FACES |= dict.fromkeys(("2", "ii", "r", "fr", "f2", "right", "reverse", "sag"), True)


def to_face_one(sights: Sights, values: dict[str, Array], inquiry: Inquiry) -> Array:
    """Changes the `values`. Returns for each row whether a zenith angle, or a column, tells its face."""
    second, told = np.zeros((2, len(sights.lines)), dtype=bool)
    for row, cell in enumerate(sights.texts("face")):
        if cell and plain(cell).rstrip(".") not in _FACES:
            raise sights.columns["face"].cells.error("error.face", row)
        second[row], told[row] = _FACES.get(plain(cell).rstrip("."), False), bool(cell)
    if "zenith" in values:
        zeniths = _as_zeniths(sights, values["zenith"], inquiry)
        second, told = np.where(np.isfinite(zeniths), zeniths > pi, second), told | np.isfinite(zeniths)
        values["zenith"] = np.where(zeniths > pi, 2 * pi - zeniths, zeniths)
    if "direction" in values:
        values["direction"] = np.where(second, (values["direction"] - pi) % (2 * pi), values["direction"])
    for role in ("direction", "zenith"):
        if (other := values.pop(f"{role}_second", None)) is not None:
            gaps = wrapped((other - pi if role == "direction" else -other) - values[role])
            if (faulty := np.isfinite(other) & ~(np.abs(gaps) < 5 * _NEAR)).any():
                raise sights.columns[f"{role}_second"].cells.error("error.second_face", int(faulty.argmax()))
            values[role] = values[role] + np.nan_to_num(gaps) / 2
    return told


def _as_zeniths(sights: Sights, angles: Array, inquiry: Inquiry) -> Array:
    if np.isfinite(angles).any() and np.nanmedian(np.abs(np.sin(angles))) < 0.5:
        choices = {"elevation": Message("choice.elevations"), "zenith": Message("choice.zeniths")}
        text = Message("question.elevations", column=sights.columns["zenith"].cells.title)
        if inquiry.ask("zenith", text, choices) == "elevation":
            return (pi / 2 - angles) % (2 * pi)
    return angles


@dataclass
class _Set:
    number: int
    first: dict[str, float] = field(default_factory=dict)  # each target's direction in face I
    in_second_face: bool = False  # the latest reading
    has_turned: bool = False


def find_sets(
    sights: Sights, directions: Array, told: Array, new_set: Callable[[], int], inquiry: Inquiry
) -> list[int]:
    """A run of rows from one station is a set, unless a column numbers them or a target is read at a new zero.

    A reading half a turn from its target's first is in face II, and is changed in `directions`.
    """
    sets, labels, station, label = [-1] * len(directions), sights.texts("set"), "", ""
    run: dict[str, _Set] = {}
    for row in np.flatnonzero(sights.columns["direction"].filled).tolist():
        if sights.stations[row] != station:
            station, run, label = sights.stations[row], {}, ""
        label, target, value = labels[row] or label, sights.targets[row], float(directions[row])
        gap = angle_between(run[label].first.get(target, value), value) if label in run else 0
        is_turned = gap > pi - _NEAR and not told[row]
        if label not in run or (gap > _NEAR and not (label or is_turned)):
            if gap > _NEAR and "sets" not in inquiry.questions:
                inquiry.confirm("sets", Message("question.new_set", line=sights.lines[row], name=target))
            run[label] = _Set(new_set())
        own = run[label]
        if target not in own.first and own.has_turned and not told[row]:
            is_turned = own.in_second_face and _keeps_its_face(inquiry, sights.lines[row], target)
        directions[row] = (value - pi) % (2 * pi) if is_turned else value
        own.first.setdefault(target, float(directions[row]))
        sets[row], own.in_second_face, own.has_turned = own.number, is_turned, own.has_turned or is_turned
    return sets


def _keeps_its_face(inquiry: Inquiry, line: int, target: str) -> bool:
    """After a reading in face II, nothing says in which face a new target is read first."""
    if "faces" in inquiry.questions:
        return inquiry.answers.get("faces") == "same"
    choices = {"first": Message("choice.face_one_first"), "same": Message("choice.same_face")}
    return inquiry.ask("faces", Message("question.faces", line=line, name=target), choices) == "same"
