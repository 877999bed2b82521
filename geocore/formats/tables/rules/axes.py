"""Which column is east and which is north."""

from contextlib import suppress

import numpy as np

from geocore.coordinates.plane import has_zone_digits
from geocore.coordinates.systems import System
from geocore.formats.limits import HIGHEST
from geocore.formats.tables.headings import plain
from geocore.formats.tables.reading import Field, Reading
from geocore.formats.units import LENGTHS
from geocore.messages import GeocoreError, Message

_TURNED = {"westing": "east", "southing": "north"}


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


def settle_westing_and_southing(reading: Reading) -> None:
    """They are the coordinates of a south-orientated grid, and unknown words beside any other."""
    systems = [reading.layout.expects(prefix).system for prefix in reading.layout.prefixes]
    if any(system and system.projection and system.projection.directions[0] == "west" for system in systems):
        for one in reading.fields:
            for word, quantity in _TURNED.items():
                if word in one.unknown:
                    one.quantity, one.unknown = quantity, tuple(other for other in one.unknown if other != word)


def _published_grid(reading: Reading, prefix: str) -> System | None:
    """The system of one side, if it is a grid whose area of use can tell east from north. A zone's digits do that."""
    system = reading.layout.expects(prefix).system
    return system if system and system.projection and system.area and not system.zoned else None


def _lies_in_area(system: System, east: Field, north: Field) -> bool:
    """Whether the first point does, if the columns are taken so."""
    point = [
        (-one.size if one.sample[0].startswith(("-", "\u2212")) else one.size) * LENGTHS.get(one.unit or system.unit, 1)
        for one in (east, north)
    ]
    with suppress(GeocoreError):
        return bool(system.area and system.area.contains(system.to_geodetic(np.array([point])))[0])
    return False


def _east_by_size(first: Field, second: Field) -> Field | None:
    smaller, larger = sorted((first, second), key=lambda one: one.size)
    return smaller if has_zone_digits(smaller.size, larger.size) else None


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
    if system := _published_grid(reading, x.prefix):
        return _axes_of_grid(reading, system, x, y)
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


def _axes_of_grid(reading: Reading, system: System, x: Field, y: Field) -> str:
    """GIS programs call the east X whatever the grid does, so its own letters decide only if they agree with that."""
    fitting = [axes for axes, pair in (("xy", (x, y)), ("yx", (y, x))) if _lies_in_area(system, *pair)]
    if len(fitting) == 1 or (fitting and system.letters == "xy"):
        reading.notes.append(Message(f"note.axes_{fitting[0]}"))
        return fitting[0]
    choices = {order: Message(f"axes.{order}") for order in (system.letters or "xy", "xy", "yx")}
    return reading.inquiry.ask(f"{x.prefix}axes", Message("question.axes"), choices)


def _warn_of_overruled_option(reading: Reading) -> None:
    """In "Y (east)" the word counts, whatever the option says of Y."""
    if reading.dialect.axes == "auto":
        return
    if overruling := [one.title for one in reading.holding("east") if reading.dialect.axes[1] in one.heading.tags]:
        reading.warnings.append(Message("warning.option_overruled", option=Message("option.axes"), columns=overruling))


def ask_about_north_first(reading: Reading) -> None:
    """Without a header, east comes first; but the sizes, or an earlier table, may speak against that."""
    pairs = list(zip(reading.playing("east"), reading.playing("north"), strict=False))
    for first, second in pairs[:]:
        if system := _published_grid(reading, first.prefix):
            _order_of_grid(reading, system, first, second)
            pairs.remove((first, second))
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


def _order_of_grid(reading: Reading, system: System, first: Field, second: Field) -> None:
    east_fits, north_fits = _lies_in_area(system, first, second), _lies_in_area(system, second, first)
    key, both_ways = f"{first.prefix}grid_order", system.north_first or reading.dialect.north_first_seen
    if not ((north_fits and (both_ways or not east_fits)) or reading.inquiry.is_answered(key)):
        return
    choices = {"east": Message("choice.east_first"), "north": Message("choice.north_first")}
    if not east_fits:
        choices = dict(reversed(choices.items()))
    if reading.inquiry.ask(key, Message("question.grid_order", system=system.name), choices) == "north":
        first.role, second.role = second.role, first.role
        reading.dialect.north_first_seen = True
