"""The shapes of a table of observations, each brought to one: a sight in a row, and a column for each kind."""

from dataclasses import dataclass, replace

import numpy as np

from geocore.arrays import Array
from geocore.formats.numbers import Cells
from geocore.formats.questions import Inquiry
from geocore.formats.surveys.headings import read_heading, read_unit
from geocore.formats.surveys.roles import COMPONENTS, MEASURED
from geocore.formats.surveys.values import ANGULAR, Column
from geocore.formats.tables.layout import role_label
from geocore.formats.tables.sheet import Sheet
from geocore.formats.tables.texts import filled_down, tidy_names
from geocore.formats.units import ANGLE_UNITS, FINE_ANGLES, LENGTHS
from geocore.messages import GeocoreError, Message

_KIND_WORDS = {"circle": "direction", "span": "distance", "sd": "slope", "vertical": "zenith"}


@dataclass(frozen=True)
class Sights:
    lines: list[int]
    stations: list[str]
    targets: list[str]
    backsights: list[str]
    columns: dict[str, Column]  # by role

    def texts(self, role: str) -> list[str]:
        return list(self.columns[role].cells.texts) if role in self.columns else [""] * len(self.lines)

    def blank(self, row: int, role: str) -> GeocoreError:
        name = f"{self.stations[row]}→{self.targets[row]}"
        return GeocoreError("error.blank", line=self.lines[row], name=name, column=role_label(role))


def as_sights(sheet: Sheet, roles: list[str], inquiry: Inquiry) -> Sights:
    cells = _by_role(sheet, roles)
    blank = [""] * len(sheet.lines)
    stations, targets, backsights = (
        tidy_names(cells[role][1]) if role in cells else blank for role in ("from", "to", "backsight")
    )
    stations = filled_down(stations) if "to" in cells else stations
    names = [f"{start}→{end}" if end else start for start, end in zip(stations, targets, strict=True)]
    columns = {
        role: Column(Cells(title, texts, sheet.lines, names), read_heading(title).units)
        for role, (title, texts) in cells.items()
    }
    sights = Sights(sheet.lines, stations, targets, backsights, columns)
    if "kind" in columns:
        return _from_list(sights)
    return sights if "to" in cells else _from_traverse(sights, inquiry)


def _by_role(sheet: Sheet, roles: list[str]) -> dict[str, tuple[str, tuple[str, ...]]]:
    cells: dict[str, tuple[str, tuple[str, ...]]] = {}
    for at, role in enumerate(roles):
        if role in cells:
            raise GeocoreError("error.role_twice", first=cells[role][0], second=sheet.title(at), role=role_label(role))
        if role:
            cells[role] = sheet.title(at), sheet.columns[at]
    needed = ["from"] if "angle" in cells else ["from", "to"]
    needed += [role.removesuffix("_second") for role in cells if role.endswith("_second")]
    if not cells.keys().isdisjoint(COMPONENTS):
        needed += COMPONENTS
    elif "value" in cells:
        needed.append("kind")
    elif cells.keys().isdisjoint((*MEASURED, "kind")):
        needed += ["direction", "distance"]
    if missing := [role_label(role) for role in needed if role not in cells]:
        raise GeocoreError("error.missing_columns", roles=missing, line=sheet.lines[0], count=len(roles))
    return cells


def _from_list(sights: Sights) -> Sights:
    """One observation in a row, with a word for its kind."""
    words, columns = sights.columns["kind"].cells, dict(sights.columns)
    meanings = [read_heading(word).meaning for word in words.texts]
    kinds = [_KIND_WORDS.get(meaning, meaning) for meaning in meanings]
    if (unknown := next((row for row, kind in enumerate(kinds) if kind not in MEASURED), None)) is not None:
        raise words.error("error.observation_kind", unknown)
    values = columns.pop("value", Column(replace(words, texts=["x"] * len(kinds))))
    if not values.filled.any():
        values = replace(values, cells=replace(values.cells, texts=["x"] * len(kinds)))
    if not values.filled.all():
        raise sights.blank(int(values.filled.argmin()), "value")
    sigmas, unit_cells = columns.pop("sigma", None), sights.texts("unit")
    for kind in dict.fromkeys(kinds):
        own = [one == kind for one in kinds]
        stated = {read_unit(cell) or cell for cell, is_own in zip(unit_cells, own, strict=True) if is_own and cell}
        if len(stated) > 1:
            raise GeocoreError("error.unit_column", column=columns["unit"].cells.title, values=sorted(stated))
        suiting = (ANGLE_UNITS | FINE_ANGLES.keys()) if kind in ANGULAR else LENGTHS.keys()
        for role, column, units in ((kind, values, tuple(stated)), (f"sigma_{kind}", sigmas, ())):
            if column:
                texts = [text * is_own for text, is_own in zip(column.cells.texts, own, strict=True)]
                units = units or tuple(unit for unit in column.units if unit in suiting)
                columns[role] = Column(replace(column.cells, texts=texts), units)
    return replace(sights, columns=columns)


def _from_traverse(sights: Sights, inquiry: Inquiry) -> Sights:
    """A point in each row, with the angle from the point above to the one below. A side may have a row of its own."""
    points, count = [row for row, name in enumerate(sights.stations) if name], len(sights.lines)
    before, after = [""] * count, [""] * count
    for at, row in enumerate(points):
        for later in range(row, points[at + 1] if at + 1 < len(points) else count):
            after[later] = sights.stations[points[at + 1]] if at + 1 < len(points) else ""
        before[row] = sights.stations[points[at - 1]] if at else ""
    columns, angles = dict(sights.columns), np.flatnonzero(sights.columns["angle"].filled)
    sides = np.flatnonzero(columns["distance"].filled) if "distance" in columns else np.empty(0)
    if (
        len(sides)
        and len(angles)
        and set(sides.tolist()) <= set(points)
        and _sides_lead_here(sides, angles, points, inquiry)
    ):
        for role in ("distance", "sigma_distance"):
            if role in columns:
                texts = sights.texts(role)
                columns[role] = replace(columns[role], cells=replace(columns[role].cells, texts=[*texts[1:], ""]))
    return Sights(sights.lines, filled_down(sights.stations), after, before, columns)


def _sides_lead_here(sides: Array, angles: Array, points: list[int], inquiry: Inquiry) -> bool:
    """Whether a row's side comes from the point above, and does not go to the one below."""
    if sides[0] == points[0] or (sides[0] == angles[0] and sides[-1] < angles[-1]):
        return False
    if sides[-1] == points[-1] or (sides[0] > angles[0] and sides[-1] == angles[-1]):
        return True
    choices = {"next": Message("choice.side_to_next"), "previous": Message("choice.side_from_previous")}
    return inquiry.ask("sides", Message("question.sides"), choices) == "previous"
