"""Which column plays which role: from the header, or from the order of the columns."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from geocore.formats.grid import Grid
from geocore.formats.headers import Heading, read_heading
from geocore.formats.numbers import read_number
from geocore.messages import GeocoreError, Message

Group = tuple[str, ...]
SIDES = ("src", "dst")
HIGHEST, LARGEST_GEOID = 12_000, 120  # metres, up or down, of any height on Earth and of any N
# Quantities of which each side of a common point has only one.
_SLOTS = (
    dict.fromkeys(("east", "x", "lon"), "first")
    | dict.fromkeys(("north", "y", "lat"), "second")
    | dict.fromkeys(("z", "height", "ellipsoidal", "orthometric"), "third")
)


@dataclass(frozen=True)
class Layout:
    """The columns that one input may have. In a two-sided table, roles begin with "src_" or "dst_"."""

    roles: Group
    needs: tuple[tuple[Group, ...], ...]  # for each need, the groups of roles that can meet it
    positional: tuple[Group, ...]  # without a header: the roles of the numeric columns, by their count
    names: Group = ("id",)
    aliases: Mapping[str, str] = field(default_factory=dict)
    fallbacks: Mapping[str, str] = field(default_factory=dict)  # doubtful aliases, for a role that is still open
    may_be_zero: Group = ()
    sparse: Group = ()  # needed roles whose cells may be empty all the same
    plane: Group = ()  # prefixes ("", "src_", "dst_") whose X and Y are plane coordinates

    @property
    def two_sided(self) -> bool:
        return any(role.startswith("dst_") for role in self.roles)


@dataclass
class Dialect:
    """Choices that hold for all tables of a job. `axes` is settled by the first X/Y header if it is "auto"."""

    axes: str = "auto"  # "yx": Y is east; "xy": X is east
    decimal: str | None = None
    angle_unit: str = "deg"


def split_role(role: str) -> tuple[str, str]:
    """The prefix of a role's side, if any, and its quantity."""
    return (role[:4], role[4:]) if role[:4] in ("src_", "dst_") else ("", role)


def role_label(role: str) -> Message:
    prefix, quantity = split_role(role)
    label = Message(f"role.{quantity}")
    return Message(f"side.{prefix[:3]}", role=label) if prefix else label


def assign_roles(grid: Grid, layout: Layout, dialect: Dialect) -> list[str]:
    """A role for each column, or "" for one that is not read."""
    if not grid.header:
        return _by_position(grid, layout)
    headings = [read_heading(cell) for cell in grid.header]
    quantities = _settle_letters(grid, headings, layout)
    prefixes = _sides(headings, quantities) if layout.two_sided else [""] * len(headings)
    _settle_axes(grid, quantities, prefixes, layout, dialect)
    roles = _by_heading(
        grid, [prefix + quantity for prefix, quantity in zip(prefixes, quantities, strict=True)], layout
    )
    for column, role in enumerate(roles):  # "Height" wins over "Antenna height"
        if headings[column].qualifier and any(
            r == role and not h.qualifier for r, h in zip(roles, headings, strict=True)
        ):
            roles[column] = ""
    if layout.names == ("id",) and "id" not in roles:
        leading = range(next((column for column, role in enumerate(roles) if role), 0))
        numbers = [column for column, quantity in enumerate(quantities) if quantity == "number"]
        for column in ([column for column in leading if not grid.is_numeric(column)] or numbers or list(leading))[:1]:
            roles[column] = "id"
    lettered = [column for column, heading in enumerate(headings) if heading.by_case and roles[column]]
    if len(lettered) == 1 and {"ellipsoidal", "orthometric"} <= set(layout.roles):
        grid.warnings.append(
            Message("warning.height_by_case", column=grid.title(lettered[0]), role=role_label(roles[lettered[0]]))
        )
    return roles


def _by_heading(grid: Grid, meanings: list[str], layout: Layout) -> list[str]:
    def role_of(meaning: str) -> str:
        prefix, quantity = split_role(meaning)
        if meaning in layout.roles:
            return meaning
        if quantity == "z" and {prefix + "x", prefix + "y"} <= set(meanings):
            return ""  # beside an X and a Y that are not read, Z is no height
        alias = layout.aliases.get(meaning, quantity if quantity in layout.names else "")
        return "" if meaning in layout.fallbacks and alias in meanings else alias

    roles = list(map(role_of, meanings))
    # An unknown column of numbers may be the one that is wanted.
    unknown = any(not meaning and grid.is_numeric(column) for column, meaning in enumerate(meanings) if column)
    for column, meaning in enumerate(meanings):
        if (role := layout.fallbacks.get(meaning)) and not roles[column] and role not in roles and not unknown:
            roles[column] = role
            grid.warnings.append(Message("warning.column_taken", column=grid.title(column), role=role_label(role)))
    return roles


def _settle_letters(grid: Grid, headings: list[Heading], layout: Layout) -> list[str]:
    """N is north while an east lacks its partner; otherwise it is the geoid height, or leads as the point number."""
    quantities = [heading.quantity or "" for heading in headings]
    for column, quantity in enumerate(quantities):
        if quantity == "n" and quantities.count("east") > quantities.count("north"):
            quantities[column] = "north"
        elif quantity == "n":
            quantities[column] = "geoid" if column else "number"
            if column and any(role.endswith("geoid") for role in layout.roles):
                grid.notes.append(Message("note.n_is_geoid"))
        elif quantity == "epoch" and headings[column].side == "dst":
            quantities[column] = ""  # the epoch to move to is an option
        elif quantity == "to" and "to" not in layout.names and "sigma_east" in quantities:
            quantities[column] = "sigma_north"  # "sn" is also the Turkish "son nokta"
    return quantities


def _sides(headings: list[Heading], quantities: list[str]) -> list[str]:
    """A heading's own word decides; then its datum name; then the source comes first."""
    named = list(
        dict.fromkeys(
            h.qualifier for h, q in zip(headings, quantities, strict=True) if _SLOTS.get(q, "third") != "third"
        )
    )
    by_name = dict(zip(named, SIDES, strict=True)) if len(named) == 2 and all(named) else {}
    sides = [heading.side or by_name.get(heading.qualifier) for heading in headings]
    if "dst" not in sides and any(h.qualifier == "1" for h in headings):  # "Y X Y1 X1" numbers only the second pair
        sides = ["dst" if heading.qualifier == "1" else side for heading, side in zip(headings, sides, strict=True)]
    slots = [_SLOTS.get(quantity, quantity) for quantity in quantities]
    for column, slot in enumerate(slots):
        peers = [other for other, name in enumerate(slots) if name == slot]
        if sides[column] or slot in ("", "id", "number") or (slot == "sigma" and len(peers) == 1):
            continue
        if len(peers) == 1 and slot not in ("first", "second"):
            sides[column] = next(filter(None, reversed(sides[:column])), "src")
        else:
            sides[column] = "dst" if any(sides[other] == "src" for other in peers) else "src"
    return [f"{side}_" if side else "" for side in sides]


def _settle_axes(grid: Grid, quantities: list[str], prefixes: list[str], layout: Layout, dialect: Dialect) -> None:
    for prefix in layout.plane:
        own = {quantities[column]: column for column in reversed(range(len(prefixes))) if prefixes[column] == prefix}
        if not {"x", "y"} <= own.keys() or own.keys() & {"east", "north", "lat", "lon"}:
            continue
        if prefix + "x" in layout.roles:  # in space, only a list of Y, X and a height is a grid's
            y_first = dialect.axes == "yx" or (dialect.axes == "auto" and own["y"] < own["x"])
            if not y_first or ("z" in own and _typical(grid.columns[own["z"]]) > HIGHEST):
                continue
        if dialect.axes == "auto":
            x, y = (_typical(grid.columns[own[axis]]) for axis in "xy")
            by_size = 1e5 < min(x, y) < 1e6 < max(x, y) < 1e7  # a grid easting has six digits, a northing seven
            dialect.axes = "yx" if (y < x if by_size else own["y"] < own["x"]) else "xy"
            told = Message(f"note.axes_{dialect.axes}")
            (grid.notes if by_size or dialect.axes == "yx" else grid.warnings).append(told)
        east, north = dialect.axes[0], dialect.axes[1]
        renamed = {
            east: "east",
            north: "north",
            f"sigma_{east}": "sigma_east",
            f"sigma_{north}": "sigma_north",
            "sigma_z": "sigma_up",
        }
        for column, quantity in enumerate(quantities):
            if prefixes[column] == prefix:
                quantities[column] = renamed.get(quantity, quantity)


def _typical(cells: tuple[str, ...]) -> float:
    """The size of a column's first value, whatever its spelling."""
    whole = re.sub(r"[.,]\d*$", "", next(filter(None, cells), ""))
    return abs(read_number(re.sub(r"\D", "", whole)) or 0)


def _by_position(grid: Grid, layout: Layout) -> list[str]:
    count = len(layout.names)
    sizes = {len(group): group for group in layout.positional}
    numeric = [column for column in range(len(grid.columns)) if grid.is_numeric(column)]
    if layout.names == ("id",) and len(numeric) == len(grid.columns) and len(numeric) in sizes:
        fractions = all(re.search(r"\d[.,:°]\d", cell) for cell in grid.columns[0][:50])
        if (fractions and (len(numeric) - 1 not in sizes or _same_kind(grid))) or len(numeric) == min(sizes) > 1:
            count = 0  # bare coordinates
    numeric = [column for column in numeric if column >= count]
    if (
        len(numeric) >= 2 * min(sizes)
        and grid.separator == ","
        and not any("." in "".join(grid.columns[c]) for c in numeric)
    ):
        raise GeocoreError("error.commas", line=grid.lines[0])
    if (
        grid.separator == " "
        and len(numeric) > max(sizes)
        and any(grid.columns[c][0].isdigit() for c in numeric[: max(sizes)])
    ):
        raise GeocoreError("error.blanks", line=grid.lines[0])
    fitting = [group for group in reversed(layout.positional) if len(group) <= len(numeric)] or [sizes[min(sizes)]]
    likely = [group for group in fitting if all(map(_plausible, group, (grid.columns[c] for c in numeric)))]
    group = max(likely or fitting, key=len)
    roles = [*layout.names[:count], *[""] * len(grid.columns)][: len(grid.columns)]
    if len(numeric) < len(group):  # a column of mistyped numbers: let the number reader name the cell
        numeric = list(range(count, len(grid.columns)))
    for column, role in zip(numeric, group, strict=False):
        roles[column] = role
    doubtful = len(numeric) > len(group) or "" in roles[: max(numeric, default=0)]
    doubtful |= any(split_role(role)[1] in ("sigma", "geoid", "orthometric") for role in group if len(group) > 1)
    doubtful |= len({other for other in likely if len(other) == len(group)}) > 1
    (grid.warnings if doubtful else grid.notes).append(
        Message("note.no_header", roles=[role_label(role) if role else Message("role.none") for role in roles])
    )
    return roles


def _plausible(role: str, cells: tuple[str, ...]) -> bool:
    """Whether a column without a heading can have this role, and is no coordinate or point code."""
    quantity, size = split_role(role)[1], _typical(cells)
    if quantity == "geoid":
        return size <= LARGEST_GEOID and any(re.search("[.,]", cell) for cell in cells[:50])
    return size < 1 if quantity == "sigma" else size <= HIGHEST or _SLOTS.get(quantity) != "third" or quantity == "z"


def _same_kind(grid: Grid) -> bool:
    """Whether the first column is written like the second, and so is no list of names like "1.1"."""
    first, second = (len(re.split(r"[.,]", grid.columns[column][0])[-1]) for column in (0, 1))
    return len(grid.columns[0][0]) >= 6 or first >= second > 1
