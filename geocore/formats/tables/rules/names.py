"""The columns that name a point, and those that describe it."""

from geocore.formats.tables.reading import Field, Reading


def choose(reading: Reading) -> None:
    if "id" in reading.layout.name_roles and not {"from", "to"} <= set(reading.roles):
        _choose_name(reading)
    for one in reading.holding("code", "description"):
        one.role = one.role or one.quantity
    for one in reading.holding("part"):
        one.role = one.role or "description"


def _is_unique(*fields: Field) -> bool:
    return len(set(zip(*(one.cells for one in fields), strict=True))) == len(fields[0].cells)


def _choose_name(reading: Reading) -> None:
    parts, name = reading.holding("part"), _best_name(reading)
    if parts and (name is None or name.quantity != "id" or not _is_unique(name)):
        # Ada, Parsel and Köşe; or a point's number that starts again in each parcel.
        if name and (name.quantity == "id" or not _is_unique(*parts)):
            parts.append(name)
        for one in parts:
            one.role = "id_part"
        max(parts, key=lambda one: one.place_in_name).role = "id"
    elif name:
        name.role = "id"


def _best_name(reading: Reading) -> Field | None:
    if named := reading.holding("id"):
        if "back" in reading.roles:  # in a level book, the station is where the level stood
            return min(named, key=lambda one: "station" in one.heading.tags)
        return min(named, key=lambda one: (bool(one.unknown), not all(one.cells), one.counts_rows, not _is_unique(one)))
    if "back" in reading.roles and not reading.holding("number") and (remarks := reading.holding("description")):
        return remarks[0]  # as in British books
    first_read = next((one.index for one in reading.fields if one.role), 0)
    leading = [one for one in reading.fields[:first_read] if one.sample and one.quantity not in ("part", "system")]
    if "dh" in reading.roles:
        return None  # two names are needed, and one is no help
    texts = [one for one in leading if not one.numeric and (not one.quantity or _is_unique(one))]
    unknown = [one for one in leading if not one.quantity or _is_unique(one)]
    return next(iter(texts or reading.holding("number") or reading.holding("serial") or unknown), None)
