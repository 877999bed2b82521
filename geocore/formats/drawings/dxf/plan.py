"""Which groups of a drawing are to change, and how. `rules` fills this in."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geocore.arrays import Array
from geocore.formats.drawings.dxf.frames import Frames
from geocore.formats.drawings.dxf.records import Records
from geocore.formats.drawings.faults import damaged


@dataclass(frozen=True)
class Points:
    """Moved exactly. The first of each record is its anchor, where its rotation and scale are taken."""

    records: Array
    rows: Array  # (points, 3): of x, y and z; −1 where there is none
    values: Array  # (points, 3), as written
    flat: Array  # true for one in its entity's own plane

    def take(self, chosen: Array) -> "Points":
        return Points(self.records[chosen], self.rows[chosen], self.values[chosen], self.flat[chosen])


@dataclass(frozen=True)
class Pairs:
    """Times the local factor: a "vector" as it is, a "direction" less its scale, a "follower" about the anchor."""

    kind: str
    rows: Array  # (pairs, 2)
    values: Array  # complex
    flat: bool


@dataclass(frozen=True)
class Numbers:
    """A "length" is scaled. An "angle" is turned, in so many units to the radian."""

    kind: str
    records: Array
    code: int
    rows: Array  # −1 for one that has its default, and is to be added if it changes
    values: Array
    per_radian: float = 0.0


@dataclass(frozen=True)
class Arcs:
    """They keep their angle, and their ends are moved exactly, as those of a polyline's arc are."""

    centres: Points
    rows: Array  # (arcs, 3): of the radius and the two angles
    values: Array
    sense: Array  # −1 where the angles run clockwise
    first_end: int  # among the plan's points; the second ends follow the first


class Plan:
    def __init__(self, records: Records, active: Array) -> None:
        self.records, self.active = records, active
        self.pairs: list[Pairs] = []
        self.numbers: list[Numbers] = []
        self.arcs: list[Arcs] = []
        self.elevations: list[tuple[Array, int]] = []  # records whose points share one z, and its code
        self.undirected = np.zeros(len(records), dtype=bool)  # multiline texts that have no direction written
        self.pictures: list[Array] = []  # rows of pictures that are kept for other programs, and would be stale
        self.sizes = np.zeros(len(records))  # the radius of a circle or a symbol
        self._points: list[Points] = []

    def chosen(self, *kinds: str) -> Array:
        return self.records.are(*kinds) & self.active

    @cached_property
    def normal_rows(self) -> Array:
        return np.column_stack([self.records.first(code, self.active) for code in (210, 220, 230)])

    @cached_property
    def frame_owners(self) -> Array:
        """A vertex lies in the plane of its polyline."""
        return np.where(self.records.are("VERTEX"), self.records.parents, np.arange(len(self.records)))

    @cached_property
    def turned(self) -> tuple[Array, Array]:
        """The records whose extrusion direction is not the world's z, and those directions."""
        given = np.flatnonzero((self.normal_rows >= 0).any(axis=1))
        normals = np.column_stack([self.records.numbers(self.normal_rows[given, at], at == 2) for at in range(3)])
        own = (np.abs(normals[:, :2]).max(axis=1, initial=0) > 1e-12) | (normals[:, 2] < -1e-12)
        return given[own], normals[own]

    @cached_property
    def frames(self) -> Frames:
        places = np.full(len(self.records), -1)
        places[self.turned[0]] = np.arange(len(self.turned[0]))
        return Frames.of(places[self.frame_owners], self.turned[1])

    def read(self, rows: Array, flat: bool | Array = False, elevation: Array | None = None) -> Points:
        """The points whose x stands in these rows. An `elevation` for every record replaces their own z."""
        records, owners = self.records, self.records.of(rows)
        code = int(records.tags.codes[rows[0]]) if len(rows) else 0
        others = records.partner(rows, code + 10), records.partner(rows, code + 20)
        if (others[0] < 0).any():
            raise damaged("DXF", "half_point", place=records.tags.place(rows[others[0].argmin()]))
        places = np.column_stack([rows, *others])
        values = np.column_stack([records.numbers(column) for column in places.T])
        if elevation is not None:
            shared = np.isfinite(elevation[owners])
            places[shared, 2], values[shared, 2] = -1, elevation[owners[shared]]
        return Points(owners, places, values, np.broadcast_to(flat, len(records))[owners])

    def add(self, points: Points, optional: bool | Array = False) -> None:
        """An `optional` point at the origin is one that its entity does not use."""
        unused = np.broadcast_to(optional, len(self.records))[points.records] & ~points.values[:, :2].any(axis=1)
        self._points.append(points.take(~unused))

    def move(self, chosen: Array, *codes: int, flat: bool | Array = False, optional: bool | Array = False) -> None:
        for code in codes:
            self.add(self.read(self.records.rows(code, chosen), flat), optional)

    def multiply(self, kind: str, rows: Array, flat: bool = False, second: Array | None = None) -> None:
        """The pairs whose x stands in these rows, and whose y is in the `second` ones or has the next code."""
        pair = self.read(rows).rows[:, :2] if second is None else np.column_stack([rows, second])[second >= 0]
        self.pairs.append(
            Pairs(kind, pair, self.records.numbers(pair[:, 0]) + 1j * self.records.numbers(pair[:, 1]), flat)
        )

    def _add_numbers(self, kind: str, rows: Array, per_radian: float = 0.0) -> None:
        code = int(self.records.tags.codes[rows[0]]) if len(rows) else 0
        values = self.records.numbers(rows)
        kept = (values != 0) | (kind == "angle")
        self.numbers.append(Numbers(kind, self.records.of(rows[kept]), code, rows[kept], values[kept], per_radian))

    def scale(self, *rows: Array) -> None:
        for own in rows:
            self._add_numbers("length", own)

    def turn(self, rows: Array, per_radian: float = 180 / np.pi) -> None:
        self._add_numbers("angle", rows, per_radian)

    def complete(self, kind: str, chosen: Array, code: int, per_radian: float = 180 / np.pi) -> None:
        """Of the chosen records, those that leave out a scale of one or an angle of zero."""
        lacking = np.flatnonzero(chosen & (self.records.first(code, chosen) < 0))
        default = np.full(len(lacking), float(kind == "length"))
        self.numbers.append(Numbers(kind, lacking, code, np.full(len(lacking), -1), default, per_radian))

    def add_arcs(self, centres: Points, sense: Array | int = 1) -> None:
        rows = np.column_stack([self.records.partner(centres.rows[:, 0], code) for code in (40, 50, 51)])
        self._add_ends(centres, rows, np.broadcast_to(sense, len(rows)))

    def add_arc_entities(self, chosen: Array) -> None:
        """Their groups may stand in any order."""
        centres = self.read(self.records.first(10, chosen)[chosen & (self.records.first(10, chosen) >= 0)], True)
        rows = np.column_stack([self.records.first(code, chosen)[centres.records] for code in (40, 50, 51)])
        self._add_ends(centres, rows, np.ones(len(rows)))

    def _add_ends(self, centres: Points, rows: Array, sense: Array) -> None:
        if (lacking := (rows < 0).any(axis=1)).any():
            raise damaged("DXF", "half_arc", place=self.records.tags.place(centres.rows[lacking.argmax(), 0]))
        values = np.column_stack([self.records.numbers(column) for column in rows.T])
        self.arcs.append(Arcs(centres, rows, values, sense, sum(len(one.records) for one in self._points)))
        for angles in np.radians(values[:, 1:].T) * sense:
            ends = centres.values + values[:, :1] * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
            self.add(Points(centres.records, np.full(centres.rows.shape, -1), ends, centres.flat))

    @cached_property
    def points(self) -> Points:
        """All, once the rules have run."""
        parts = [(one.records, one.rows, one.values, one.flat) for one in self._points]
        self._points = []
        return Points(*map(np.concatenate, zip(*parts, strict=True)))

    @cached_property
    def world(self) -> Array:
        points = self.points
        return np.where(points.flat[:, None], self.frames.to_world(points.values, points.records), points.values)

    @cached_property
    def anchors(self) -> Array:
        """For every record, its first point; for a polyline, that of its first vertex."""
        anchors, order = np.full(len(self.records), -1), np.arange(len(self.points.records))[::-1]
        anchors[self.frame_owners[self.points.records[order]]] = order
        anchors[self.points.records[order]] = order
        return anchors
