"""Which column is east and which is north."""

from geocore.formats.tables.headings import plain
from geocore.formats.tables.layout import HIGHEST
from geocore.formats.tables.reading import Field, Reading
from geocore.messages import Message


def settle_letter_n(reading: Reading) -> None:
    """N is north while an east lacks its partner. Otherwise it leads as the point number, or is the geoid height."""
    for one in reading.fields:
        if one.quantity != "n":
            continue
        quantities = [other.quantity for other in reading.fields]
        if quantities.count("east") > quantities.count("north"):
            one.quantity = "north"
        elif one.index == 0:
            one.quantity = "number"
        else:
            one.quantity = "geoid"
            if any(role.endswith("geoid") for role in reading.layout.roles):
                reading.notes.append(Message("note.n_is_geoid"))


def settle_other_letters(reading: Reading) -> None:
    """B and L are latitude and longitude; and beside east and north velocities, a third one is upwards."""
    by_letter = {one.heading.tags: one for one in reading.fields}
    pair = [by_letter.get(frozenset(letter)) for letter in "bl"]
    if "lat" in reading.layout.roles and pair[0] and pair[1] and not reading.holding("lat"):
        pair[0].quantity, pair[0].unknown, pair[1].quantity = "lat", (), "lon"
    if reading.holding("ve") and not reading.holding("vx", "vu"):
        norths = reading.holding("vn")
        upwards = [one for one in norths if len(norths) > 1 and "yukari" in plain(one.title)]
        for one in reading.holding("vz") or upwards:
            one.quantity = "vu"


def _east_by_size(first: Field, second: Field) -> Field | None:
    """A grid's easting has six digits, and its northing seven."""
    smaller, larger = sorted((first, second), key=lambda one: one.size)
    return smaller if 1e5 < smaller.size < 1e6 < larger.size < 1e7 else None


def _plane_pair(reading: Reading, prefix: str) -> tuple[Field, Field] | None:
    """The X and Y of one side, if they are its plane coordinates."""
    own = {one.quantity: one for one in reversed(reading.fields) if one.prefix == prefix and one.sample}
    if not {"x", "y"} <= own.keys() or own.keys() & {"east", "north"}:
        return None
    x, y = own["x"], own["y"]
    geocentric = "cartesian" in x.heading.tags or ("z" in own and own["z"].size > HIGHEST)
    if own.keys() & {"lat", "lon"} and (geocentric or max(x.size, y.size) <= 360):
        return None
    if prefix + "x" in reading.layout.roles:  # in space, only a list of Y, X and a height is a grid's
        axes = reading.dialect.axes if reading.dialect.axes != "auto" else reading.dialect.axes_seen
        if geocentric or not (axes == "yx" if axes else y.index < x.index):
            return None
    return x, y


def settle_x_and_y(reading: Reading) -> None:
    _warn_of_overruled_option(reading)
    pairs = {prefix: pair for prefix in reading.layout.plane if (pair := _plane_pair(reading, prefix))}
    # A side that shows its axes by their size also settles them for one that does not.
    for prefix, (x, y) in sorted(pairs.items(), key=lambda item: _east_by_size(*item[1]) is None):
        east, north = tuple(_axes(reading, x, y))
        renamed = {east: "east", north: "north", f"sigma_{east}": "sigma_east", f"sigma_{north}": "sigma_north"}
        renamed["sigma_z"] = "sigma_up"
        for one in reading.fields:
            if one.prefix == prefix:
                one.quantity = renamed.get(one.quantity, one.quantity)
    plan = reading.holding("east", "north")
    reading.dialect.north_first_seen |= bool(plan) and plan[0].quantity == "north"


def _axes(reading: Reading, x: Field, y: Field) -> str:
    dialect = reading.dialect
    if dialect.axes != "auto":
        return dialect.axes
    if east := _east_by_size(x, y):
        axes = "xy" if east is x else "yx"
    elif dialect.axes_seen:
        return dialect.axes_seen
    elif y.index < x.index:
        axes = "yx"
    else:
        choices = {order: Message(f"axes.{order}") for order in ("xy", "yx")}
        dialect.axes_seen = reading.inquiry.ask("axes", Message("question.axes"), choices)
        return dialect.axes_seen
    if axes != dialect.axes_seen:
        reading.notes.append(Message(f"note.axes_{axes}"))
    dialect.axes_seen = dialect.axes_seen or axes
    return axes


def _warn_of_overruled_option(reading: Reading) -> None:
    """In "Y (east)" the word counts, whatever the option says of Y."""
    if reading.dialect.axes == "auto":
        return
    if overruling := [one.title for one in reading.holding("east") if reading.dialect.axes[1] in one.heading.tags]:
        reading.warnings.append(Message("warning.option_overruled", option=Message("option.axes"), columns=overruling))


def ask_about_north_first(reading: Reading) -> None:
    """Without a header, east comes first; but the sizes, or an earlier table, may speak against that."""
    pairs = list(zip(reading.playing("east"), reading.playing("north"), strict=False))
    by_size = [_east_by_size(*pair) for pair in pairs]
    doubtful = [
        (first, second)
        for (first, second), east in zip(pairs, by_size, strict=True)
        if east is second or (east is None and reading.dialect.north_first_seen)
    ]
    if not (doubtful or (pairs and reading.inquiry.is_answered("order"))):
        return
    choices = {"east": Message("choice.east_first"), "north": Message("choice.north_first")}
    if reading.inquiry.ask("order", Message("question.order"), choices) == "north":
        for first, second in doubtful or pairs:
            first.role, second.role = second.role, first.role
        reading.dialect.north_first_seen = True
