"""For each kind of entity, which group codes are points, vectors, lengths and angles, by Autodesk's reference."""

from collections.abc import Callable

import numpy as np

from geocore.arrays import Array
from geocore.formats.drawings.dxf.plan import Plan, Points
from geocore.formats.drawings.dxf.records import DIMENSIONS, Records

_SYMBOL = 100  # drawing units; a block that lies farther from its base point is a part of the map, and no symbol
# By the type of a dimension, the points that it has beside 10 and 11.
_DIMENSION_POINTS = {13: (0, 1, 2, 5, 6), 14: (0, 1, 2, 5, 6), 15: (2, 3, 4, 5), 16: (2,)}


def _split_at_embedded(records: Records, code: int, chosen: Array) -> tuple[Array, Array]:
    """The entity's own rows, and those of the object that is embedded after them."""
    rows = records.rows(code, chosen)
    embedded = records.latest(rows, records.rows(101)) >= 0
    return rows[~embedded], rows[embedded]


def _straight(plan: Plan, chosen: Array) -> None:
    plan.move(chosen, 10, 11, 12, 13, flat=plan.chosen("SOLID", "TRACE"))


def _ray(plan: Plan, chosen: Array) -> None:
    plan.move(chosen, 10)
    plan.multiply("direction", plan.records.rows(11, chosen))


def _circle(plan: Plan, chosen: Array) -> None:
    plan.move(chosen, 10, flat=True)
    plan.scale(plan.records.rows(40, chosen))
    plan.sizes += np.abs(plan.records.number(40, chosen))


def _ellipse(plan: Plan, chosen: Array) -> None:
    plan.move(chosen, 10)
    plan.multiply("vector", plan.records.rows(11, chosen))
    plan.sizes += np.hypot(plan.records.number(11, chosen), plan.records.number(21, chosen))


def _wipeout(plan: Plan, chosen: Array) -> None:
    plan.move(chosen, 10)
    for code in (11, 12):
        plan.multiply("vector", plan.records.rows(code, chosen))


def _light_polyline(plan: Plan, chosen: Array) -> None:
    records = plan.records
    plan.add(plan.read(records.rows(10, chosen), True, records.number(38, chosen)))
    plan.elevations.append((chosen, 38))
    plan.scale(*(records.rows(code, chosen) for code in (40, 41, 43)))


def is_corner(records: Records, vertices: Array) -> Array:
    """The other vertices of a polyface mesh are its faces, and have no place."""
    return vertices & (records.flags(70, vertices) & 192 != 128)


def _polyline(plan: Plan, chosen: Array) -> None:
    records, heads = plan.records, plan.chosen("POLYLINE")
    flat, elevation = heads & (records.flags(70, heads) & (8 | 16 | 64) == 0), records.number(30, heads)
    shared = flat & ((elevation != 0) | (plan.frames.places >= 0))  # some programs give each vertex its own z instead
    corners = is_corner(records, chosen & ~heads)
    plan.add(
        plan.read(
            records.rows(10, corners), flat[records.parents], np.where(shared, elevation, np.nan)[records.parents]
        )
    )
    plan.elevations.append((shared, 30))
    plan.scale(*(records.rows(code, heads | corners) for code in (40, 41)))
    plan.turn(records.rows(50, corners & (records.flags(70, corners) & 2 != 0)))


def _text(plan: Plan, chosen: Array) -> None:
    records = plan.records
    upright = np.where(plan.chosen("TEXT"), records.number(73, chosen), records.number(74, chosen))
    aligned = ((records.number(72, chosen) != 0) | (upright != 0)) & (records.first(11, chosen) >= 0)
    rows = {code: _split_at_embedded(records, code, chosen) for code in (10, 11, 40, 41, 50)}
    plan.add(plan.read(rows[10][0], True), optional=aligned)
    plan.add(plan.read(rows[11][0], True), optional=~aligned)
    plan.scale(*rows[40], rows[41][1])
    plan.turn(np.sort(np.concatenate(rows[50])))
    plan.complete("angle", chosen, 50)
    plan.add(plan.read(rows[10][1]))  # an attribute of several lines holds a multiline text
    plan.multiply("direction", rows[11][1])


def _multiline_text(plan: Plan, chosen: Array) -> None:
    """In its embedded object, which holds the columns, 10 is the direction and 11 the place."""
    records = plan.records
    (places, directions), (axes, second_places) = (_split_at_embedded(records, code, chosen) for code in (10, 11))
    plan.add(plan.read(places))
    plan.add(plan.read(second_places))
    plan.multiply("direction", axes)
    plan.multiply("direction", directions)
    plan.scale(*(records.rows(code, chosen) for code in (40, 41, 42, 43, 46, 48, 49)))
    plan.scale(*(_split_at_embedded(records, code, chosen)[1] for code in (44, 45)))
    angles = records.rows(50, chosen)
    angles = angles[records.latest(angles, records.rows(75)) < 0]  # after 75 they are the heights of columns
    plan.turn(angles)
    plan.undirected = chosen.copy()
    plan.undirected[records.of(np.append(axes, angles))] = False


def _block_boxes(records: Records) -> tuple[Array, Array]:
    """For each block's record, the middle of its points from its base point, and their reach from there."""
    heads, inside = records.are("BLOCK"), (records.blocks >= 0) & ~records.are("POLYLINE", "HATCH", "MULTILEADER")
    rows = records.rows(10, inside & ~(records.are("VERTEX") & ~is_corner(records, records.are("VERTEX") & inside)))
    rows = rows[records.latest(rows, records.rows(101)) < 0]
    values = np.column_stack([records.numbers(rows), records.numbers(records.partner(rows, 20))])
    low, high = np.full((2, len(records), 2), np.nan)
    np.fmin.at(low, records.blocks[records.of(rows)], values)
    np.fmax.at(high, records.blocks[records.of(rows)], values)
    middle = ((low + high) / 2) @ [1, 1j] - (records.number(10, heads) + 1j * records.number(20, heads))
    return np.nan_to_num(middle), np.nan_to_num(np.linalg.norm(high - low, axis=1) / 2)


def _block_reference(plan: Plan, chosen: Array) -> None:
    """A map that is inserted at the origin takes the rotation and scale of where it lies, not those of the origin."""
    records = plan.records
    points, (middles, reaches) = plan.read(records.rows(10, chosen), True), _block_boxes(records)
    names, own = records.names(2, chosen), points.records
    blocks = np.array([records.block_records.get(names.get(record, b""), 0) for record in own.tolist()], dtype=int)
    across, up = (records.number(code, chosen, 1)[own] for code in (41, 42))
    offsets = middles[blocks].real * across + 1j * middles[blocks].imag * up
    offsets *= np.exp(1j * np.radians(records.number(50, chosen)[own]))
    far = np.abs(offsets) > _SYMBOL
    plan.add(points.take(~far))
    centres = points.values[far] + np.column_stack([offsets[far].real, offsets[far].imag, np.zeros(far.sum())])
    plan.add(Points(own[far], np.full(centres.shape, -1), centres, points.flat[far]))
    plan.multiply("follower", points.rows[far, 0], flat=True)
    plan.sizes[own] = reaches[blocks] * np.maximum(np.abs(across), np.abs(up)) + np.abs(offsets) * ~far
    plan.scale(*(records.rows(code, chosen) for code in (41, 42, 44, 45)))
    plan.turn(records.rows(50, chosen))
    for kind, code in (("length", 41), ("length", 42), ("angle", 50)):
        plan.complete(kind, chosen, code)


def _spline(plan: Plan, chosen: Array) -> None:
    plan.move(chosen, 10, 11)
    for code in (12, 13):
        plan.multiply("direction", plan.records.rows(code, chosen))


def _leader(plan: Plan, chosen: Array) -> None:
    plan.move(chosen, 10)
    plan.scale(*(plan.records.rows(code, chosen) for code in (40, 41)))
    for kind, code in (("direction", 211), ("vector", 212), ("vector", 213)):
        plan.multiply(kind, plan.records.rows(code, chosen))


def _multiline(plan: Plan, chosen: Array) -> None:
    plan.move(chosen, 11, 10)
    plan.scale(*(plan.records.rows(code, chosen) for code in (40, 41, 42)))
    for code in (12, 13):
        plan.multiply("direction", plan.records.rows(code, chosen))


def _dimension(plan: Plan, chosen: Array) -> None:
    """Its picture is a block, whose entities are moved like those of model space."""
    records, plain = plan.records, plan.chosen("DIMENSION")
    types = np.where(plain, records.flags(70, plain) & 7, -1)
    for code, using in _DIMENSION_POINTS.items():
        plan.move(chosen & (np.isin(types, using) | ~plain), code, optional=~plain)
    plan.move(chosen, 10)
    plan.move(chosen, 11, 17, optional=True)
    plan.multiply("vector", records.rows(12, chosen))
    plan.scale(records.rows(42, np.isin(types, (0, 1, 3, 4, 6))), records.rows(40, np.isin(types, (3, 4))))
    plan.turn(records.rows(50, types == 0))
    plan.complete("angle", types == 0, 50)
    plan.turn(records.rows(51, chosen), -180 / np.pi)
    plan.complete("angle", types == 6, 51, -180 / np.pi)
    plan.turn(records.rows(53, chosen & (records.number(53, chosen) != 0)))
    for code in (40, 41):
        plan.turn(records.rows(code, plan.chosen("ARC_DIMENSION")), 1)


def _hatch(plan: Plan, chosen: Array) -> None:
    """Boundaries stand between 91 and 75, the pattern after that, and the points that were picked after 98."""
    records = plan.records

    def after(rows: Array, code: int) -> Array:
        return records.latest(rows, records.rows(code, chosen)) >= 0

    def edge_types(rows: Array) -> Array:
        """0 in a polyline, and −1 outside the boundaries."""
        paths = records.numbers(records.latest(rows, records.rows(92, chosen))).astype(np.int64)
        types = np.where(paths & 2, 0, records.numbers(records.latest(rows, records.rows(72, chosen))))
        return np.where(after(rows, 91) & ~after(rows, 75) & ~after(rows, 98), types, -1)

    elevation, firsts, seconds = records.number(30, chosen), records.rows(10, chosen), records.rows(11, chosen)
    first_types, second_types = edge_types(firsts), edge_types(seconds)
    plan.add(plan.read(firsts[np.isin(first_types, (0, 1, 3, 4))], True, elevation))
    plan.add(plan.read(seconds[np.isin(second_types, (1, 4))], True, elevation))
    centres = firsts[first_types == 2]
    plan.add_arcs(
        plan.read(centres, True, elevation), np.where(records.numbers(records.partner(centres, 73), 1), 1, -1)
    )
    plan.elevations.append((chosen, 30))
    plan.multiply("vector", seconds[second_types == 3], flat=True)
    for code in (12, 13):
        plan.multiply("direction", records.rows(code, chosen), flat=True)
    plan.multiply("follower", firsts[after(firsts, 98)], flat=True)
    for kind, code in (("follower", 43), ("vector", 45)):
        rows = records.rows(code, chosen)
        plan.multiply(kind, rows, True, records.partner(rows, code + 1))
    plan.scale(records.rows(41, chosen), records.rows(49, chosen))
    plan.turn(records.rows(52, chosen))
    plan.turn(records.rows(53, chosen))
    plan.turn(records.rows(460, chosen & (records.number(450, chosen) != 0)), 1)


def _multileader(plan: Plan, chosen: Array) -> None:
    """The same codes mean other things in its context, in each leader there, and in each line of a leader."""
    records = plan.records
    lines = records.rows(304, chosen)
    lines = lines[np.array([text == b"LEADER_LINE{" for text in records.tags.texts(lines)], dtype=bool)]
    marks = np.sort(np.concatenate([lines, *(records.rows(code, chosen) for code in (300, 301, 302, 303, 305))]))
    parts = {"context": (300, 303), "leader": (302, 305), "line": (304,)}
    closed = records.first(301, chosen)

    def within(part: str, code: int) -> Array:
        rows = records.rows(code, chosen)
        mark = records.latest(rows, marks)
        return rows[(mark >= 0) & np.isin(records.tags.codes[mark], parts[part]) & (rows < closed[records.of(rows)])]

    for part, codes in (("line", (10, 11, 12)), ("leader", (10, 12, 13)), ("context", (10, 12, 15))):
        for code in codes:
            plan.add(plan.read(within(part, code)), optional=part != "line")
    plan.multiply("follower", within("context", 110))
    for part, code in (("leader", 11), ("context", 11), ("context", 13), ("context", 111), ("context", 112)):
        plan.multiply("direction", within(part, code))
    plan.scale(within("leader", 40), *(within("context", code) for code in (41, 43, 44, 140, 145, 16, 26)))
    plan.turn(within("context", 42), 1)
    plan.turn(within("context", 46), 1)
    matrices = within("context", 47)
    matrices = matrices[np.bincount(records.of(matrices))[records.of(matrices)] == 16].reshape(-1, 16)
    for column, kind in enumerate(("vector", "vector", "vector", "follower")):
        plan.multiply(kind, matrices[:, column], second=matrices[:, 4 + column])


RULES: dict[tuple[str, ...], Callable[[Plan, Array], None]] = {
    ("POINT", "LINE", "3DLINE", "3DFACE", "SOLID", "TRACE", "MESH"): _straight,
    ("RAY", "XLINE", "TOLERANCE"): _ray,
    ("CIRCLE",): _circle,
    ("ARC",): Plan.add_arc_entities,
    ("ELLIPSE",): _ellipse,
    ("WIPEOUT",): _wipeout,
    ("LWPOLYLINE",): _light_polyline,
    ("POLYLINE", "VERTEX"): _polyline,
    ("TEXT", "ATTRIB", "ATTDEF", "SHAPE"): _text,
    ("MTEXT",): _multiline_text,
    ("INSERT",): _block_reference,
    ("SPLINE",): _spline,
    ("LEADER",): _leader,
    ("MLINE",): _multiline,
    DIMENSIONS: _dimension,
    ("HATCH",): _hatch,
    ("MULTILEADER", "MLEADER"): _multileader,
}


def fill_plan(plan: Plan) -> None:
    plan.move(np.zeros(len(plan.records), dtype=bool), 10)  # so that a drawing without points has a list of them
    for kinds, rule in RULES.items():
        if (chosen := plan.chosen(*kinds)).any():
            rule(plan, chosen)
    records = plan.records
    pictures = records.rows(310, plan.active)
    pictured = np.bincount(records.of(pictures), minlength=len(records)) > 0
    sizes = np.concatenate([records.rows(code, pictured) for code in (92, 160)])
    plan.pictures = [pictures, sizes[records.tags.codes[sizes + 1] == 310]]
