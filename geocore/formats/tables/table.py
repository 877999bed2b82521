"""The one table reader: text in, named columns of checked numbers out."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.systems import ANGLES
from geocore.formats.angles import read_angles, read_epochs
from geocore.formats.numbers import Cells, read_numbers
from geocore.formats.tables.angle_columns import join_angle_columns
from geocore.formats.tables.headings import UNITS, read_heading
from geocore.formats.tables.layout import Dialect, Layout, role_label, split_role
from geocore.formats.tables.roles import assign_roles
from geocore.formats.tables.sheet import Sheet, read_sheet
from geocore.messages import GeocoreError, Message

_POSITIVE = ("sigma", "length", "setups", "weight")
_TOTALS = ("total", "sum", "mean", "average", "toplam", "genel toplam", "ortalama")
_FAMILIES = tuple(map(re.compile, (r"(sigma_)?v[xyzenu](_after)?", r"d[xyzenu]", r"sigma(_[^v]\w*)?")))
_ANGLE_UNITS = ("deg", "gon", "rad")


@dataclass
class Table:
    """Values are in metres and radians where the heading gave a unit, and NaN in empty cells."""

    names: list[str]  # "A→B" in a table of observations
    lines: list[int]
    texts: dict[str, list[str]] = field(default_factory=dict)
    values: dict[str, Array] = field(default_factory=dict)
    with_unit: set[str] = field(default_factory=set)
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    headed: dict[str, str | None] = field(default_factory=dict)  # what each role's heading says it is
    codes: dict[str, str] = field(default_factory=dict)  # Netcad's, by name

    def has(self, *roles: str) -> bool:
        return all(role in self.values for role in roles)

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
        return Table(
            [self.names[row] for row in rows],
            [self.lines[row] for row in rows],
            {role: [texts[row] for row in rows] for role, texts in self.texts.items()},
            {role: values[list(rows)] for role, values in self.values.items()},
            self.with_unit,
            self.notes,
            self.warnings,
            self.headed,
            self.codes,
        )

    def side(self, prefix: str) -> "Table":
        """One side of a two-sided table, as a table of its own."""
        values = {role.removeprefix(prefix): values for role, values in self.values.items() if role.startswith(prefix)}
        headed = {role: self.headed.get(prefix + role) for role in values}
        return Table(self.names, self.lines, values=values, headed=headed)


def sheet_for(text: str, layout: Layout) -> Sheet:
    def has_angles(roles: Sequence[str]) -> bool:
        return any(split_role(role)[1] in ANGLES for role in roles)

    sheet = read_sheet(text, len(layout.names), has_angles(layout.roles))
    if has_angles(layout.roles):
        join_angle_columns(sheet, any(map(has_angles, layout.positional)))
    return sheet


def read_table(text: str, layout: Layout, dialect: Dialect, roles: Sequence[str] | None = None) -> Table:
    """`roles` is the user's own assignment, one for each column."""
    sheet = sheet_for(text, layout)
    return parse_sheet(sheet, layout, dialect, roles or assign_roles(sheet, layout, dialect))


def parse_sheet(sheet: Sheet, layout: Layout, dialect: Dialect, roles: Sequence[str]) -> Table:
    _check_roles(sheet, layout, roles)
    columns = {role: column for column, role in enumerate(roles) if role}
    texts = {role: _names(sheet, columns[role]) for role in layout.names if role in columns}
    if len(texts) == 2:
        names = list(map("→".join, zip(*texts.values(), strict=True)))
    else:
        names = texts.get("id") or [str(row + 1) for row in range(len(sheet.lines))]
    if len(names) > 2 and names[-1].replace("İ", "i").lower().rstrip(":") in _TOTALS:
        raise GeocoreError("error.total_row", line=sheet.lines[-1], name=names[-1])
    table = Table(names, sheet.lines, texts, notes=sheet.notes, warnings=sheet.warnings)
    if sheet.codes:
        table.codes = {
            name: sheet.codes[line] for name, line in zip(names, sheet.lines, strict=True) if line in sheet.codes
        }
    if ignored := [sheet.title(column) for column, role in enumerate(roles) if not role and sheet.header]:
        table.notes.append(Message("note.ignored_columns", columns=ignored))

    numeric, units = {}, {}
    for role, column in columns.items():
        if role in texts or not any(sheet.columns[column]):
            continue
        cells, quantity = Cells(sheet.title(column), sheet.columns[column], sheet.lines, names), split_role(role)[1]
        heading = read_heading(sheet.header[column] if sheet.header else "")
        unit, table.headed[role] = heading.unit, heading.quantity
        if unit and (unit in _ANGLE_UNITS) != (quantity in ANGLES) and quantity != "epoch":
            raise GeocoreError("error.unit", column=cells.title, role=role_label(role))
        if quantity in ANGLES:
            table.values[role] = read_angles(cells, quantity, UNITS[unit or dialect.angle_unit])
        elif quantity in ("epoch", "quake"):
            table.values[role] = read_epochs(cells)
        else:
            numeric[role], units[role] = cells, unit
    _share_units(units, table)
    arrays, warnings = read_numbers(list(numeric.values()), dialect.decimal)
    table.warnings += warnings
    for (role, cells), values in zip(numeric.items(), arrays, strict=True):
        bad = values < 0 if role in layout.may_be_zero else values <= 0
        if split_role(role)[1].startswith(_POSITIVE) and bad.any():
            raise cells.error("error.not_positive", int(bad.argmax()))
        table.values[role] = values * UNITS[units[role] or "m"]
    for groups in layout.needs:
        met = max((group for group in groups if columns.keys() >= set(group)), key=lambda group: table.has(*group))
        if met[0] not in layout.sparse:
            table.stack(*met)  # refuses an empty cell
    return _without_repeats(table) if "id" in texts else table


def _share_units(units: dict[str, str | None], table: Table) -> None:
    """In "vx (mm/yr), vy, vz", the unit is meant for all."""
    for family in _FAMILIES:
        members = [role for role in units if family.fullmatch(split_role(role)[1])]
        bare, unit = [role for role in members if not units[role]], next(filter(None, map(units.get, members)), None)
        if bare and unit:
            units |= dict.fromkeys(bare, unit)
            table.warnings += [Message("warning.unit_shared", roles=list(map(role_label, bare)), unit=unit)] * (
                unit != "m"
            )
    table.with_unit = {role for role, unit in units.items() if unit}


def _check_roles(sheet: Sheet, layout: Layout, roles: Sequence[str]) -> None:
    if len(roles) != len(sheet.columns):
        raise GeocoreError("error.column_count", expected=len(sheet.columns), found=len(roles))
    for column, role in enumerate(roles):
        if role and role not in layout.roles + layout.names:
            raise GeocoreError("error.choice", value=role, choices=layout.names + layout.roles)
        if role and (first := roles.index(role)) != column:
            raise GeocoreError(
                "error.role_twice", first=sheet.title(first), second=sheet.title(column), role=role_label(role)
            )
    for groups in ((layout.names,),) * (len(layout.names) > 1) + layout.needs:
        if not any(set(group) <= set(roles) for group in groups):
            closest = max(groups, key=lambda group: len(set(group) & set(roles)))
            missing = [role_label(role) for role in closest if role not in roles]
            raise GeocoreError("error.missing_columns", roles=missing, line=sheet.lines[0], count=len(roles))


def _names(sheet: Sheet, column: int) -> list[str]:
    names = list(sheet.columns[column])
    if "" in names:
        raise GeocoreError("error.no_name", line=sheet.lines[names.index("")])
    joined = "\n".join(names)
    if not joined.isascii():
        joined = unicodedata.normalize("NFC", joined.replace("\u00a0", " "))
    # A spreadsheet keeps text with a leading apostrophe, as Geocore's exports do, or as ="007".
    return re.sub(r"""(?m)^'(?=[=+\-@])|^="(.*)"$""", r"\1", joined).split("\n")


def _without_repeats(table: Table) -> Table:
    if len(set(table.names)) == len(table.names):
        return table
    block, first = table.stack(*table.values, blank=np.inf), dict[str, int]()
    for row, name in enumerate(table.names):
        if (block[first.setdefault(name, row)] != block[row]).any():
            raise table.error("error.name_twice", row, first=table.lines[first[name]])
    repeated = [name for row, name in enumerate(table.names) if first[name] != row]
    table.warnings.append(Message("warning.repeated_rows", names=repeated))
    return table.take(list(first.values()))
