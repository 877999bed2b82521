"""The role of each column, from its heading."""

from geocore.formats.tables.headings import Heading, read_heading
from geocore.formats.tables.layout import HIGHEST, SIDES, SLOTS, Dialect, Layout, role_label, split_role
from geocore.formats.tables.positional import roles_by_position, typical_size
from geocore.formats.tables.sheet import Sheet
from geocore.messages import Message


def assign_roles(sheet: Sheet, layout: Layout, dialect: Dialect) -> list[str]:
    """A role for each column, or "" for one that is not read."""
    if not sheet.header:
        return roles_by_position(sheet, layout)
    headings = [read_heading(cell) for cell in sheet.header]
    quantities = _settle_letters(sheet, headings, layout)
    prefixes = _sides(headings, quantities) if layout.two_sided else [""] * len(headings)
    _settle_axes(sheet, quantities, prefixes, layout, dialect)
    roles = _by_heading(
        sheet, [prefix + quantity for prefix, quantity in zip(prefixes, quantities, strict=True)], layout
    )
    for column, role in enumerate(roles):  # "Height" wins over "Old height"
        if headings[column].qualifier and any(
            r == role and not h.qualifier for r, h in zip(roles, headings, strict=True)
        ):
            roles[column] = ""
    if layout.names == ("id",) and "id" not in roles:
        leading = range(next((column for column, role in enumerate(roles) if role), 0))
        numbers = [column for column, quantity in enumerate(quantities) if quantity == "number"]
        for column in ([column for column in leading if not sheet.is_numeric(column)] or numbers or list(leading))[:1]:
            roles[column] = "id"
    lettered = [column for column, heading in enumerate(headings) if heading.by_case and roles[column]]
    if len(lettered) == 1 and {"ellipsoidal", "orthometric"} <= set(layout.roles):
        sheet.warnings.append(
            Message("warning.height_by_case", column=sheet.title(lettered[0]), role=role_label(roles[lettered[0]]))
        )
    return roles


def _by_heading(sheet: Sheet, meanings: list[str], layout: Layout) -> list[str]:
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
    unknown = any(not meaning and sheet.is_numeric(column) for column, meaning in enumerate(meanings) if column)
    for column, meaning in enumerate(meanings):
        if (role := layout.fallbacks.get(meaning)) and not roles[column] and role not in roles and not unknown:
            roles[column] = role
            sheet.warnings.append(Message("warning.column_taken", column=sheet.title(column), role=role_label(role)))
    return roles


def _settle_letters(sheet: Sheet, headings: list[Heading], layout: Layout) -> list[str]:
    """N is north while an east lacks its partner; otherwise it is the geoid height, or leads as the point number."""
    quantities = [heading.quantity or "" for heading in headings]
    for column, quantity in enumerate(quantities):
        if quantity == "n" and quantities.count("east") > quantities.count("north"):
            quantities[column] = "north"
        elif quantity == "n":
            quantities[column] = "geoid" if column else "number"
            if column and any(role.endswith("geoid") for role in layout.roles):
                sheet.notes.append(Message("note.n_is_geoid"))
        elif quantity == "epoch" and headings[column].side == "dst":
            quantities[column] = ""  # the epoch to move to is an option
        elif quantity == "to" and "to" not in layout.names and "sigma_east" in quantities:
            quantities[column] = "sigma_north"  # "sn" is also the Turkish "son nokta"
    return quantities


def _sides(headings: list[Heading], quantities: list[str]) -> list[str]:
    """A heading's own word decides; then its datum name; then the source comes first."""
    named = list(
        dict.fromkeys(
            h.qualifier for h, q in zip(headings, quantities, strict=True) if SLOTS.get(q, "third") != "third"
        )
    )
    by_name = dict(zip(named, SIDES, strict=True)) if len(named) == 2 and all(named) else {}
    sides = [heading.side or by_name.get(heading.qualifier) for heading in headings]
    if "dst" not in sides and any(h.qualifier == "1" for h in headings):  # "Y X Y1 X1" numbers only the second pair
        sides = ["dst" if heading.qualifier == "1" else side for heading, side in zip(headings, sides, strict=True)]
    slots = [SLOTS.get(quantity, quantity) for quantity in quantities]
    for column, slot in enumerate(slots):
        peers = [other for other, name in enumerate(slots) if name == slot]
        if sides[column] or slot in ("", "id", "number") or (slot == "sigma" and len(peers) == 1):
            continue
        if len(peers) == 1 and slot not in ("first", "second"):
            sides[column] = next(filter(None, reversed(sides[:column])), "src")
        else:
            sides[column] = "dst" if any(sides[other] == "src" for other in peers) else "src"
    return [f"{side}_" if side else "" for side in sides]


def _settle_axes(sheet: Sheet, quantities: list[str], prefixes: list[str], layout: Layout, dialect: Dialect) -> None:
    for prefix in layout.plane:
        own = {quantities[column]: column for column in reversed(range(len(prefixes))) if prefixes[column] == prefix}
        if not {"x", "y"} <= own.keys() or own.keys() & {"east", "north", "lat", "lon"}:
            continue
        if prefix + "x" in layout.roles:  # in space, only a list of Y, X and a height is a grid's
            y_first = dialect.axes == "yx" or (dialect.axes == "auto" and own["y"] < own["x"])
            if not y_first or ("z" in own and typical_size(sheet.columns[own["z"]]) > HIGHEST):
                continue
        if dialect.axes == "auto":
            x, y = (typical_size(sheet.columns[own[axis]]) for axis in "xy")
            by_size = 1e5 < min(x, y) < 1e6 < max(x, y) < 1e7  # a grid easting has six digits, a northing seven
            dialect.axes = "yx" if (y < x if by_size else own["y"] < own["x"]) else "xy"
            told = Message(f"note.axes_{dialect.axes}")
            (sheet.notes if by_size or dialect.axes == "yx" else sheet.warnings).append(told)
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
