"""The new values of a drawing's groups, once its points have been moved."""

import numpy as np

from geocore.arrays import Array
from geocore.formats.drawings.dxf.plan import Arcs, Numbers, Pairs, Plan
from geocore.formats.drawings.dxf.tags import Edits
from geocore.formats.drawings.model import Motion
from geocore.messages import GeocoreError

_STEP = 10.0  # drawing units, between the points from which a rotation and a scale are taken
_SAME = 1e-10


def _complex(points: Array) -> Array:
    return points[:, 0] + 1j * points[:, 1]


def _displaced(points: Array, moved: Array, steps: Array, motion: Motion) -> Array:
    """How a complex step from each point comes out. At the edge of a grid, it is taken the other way."""
    result, left = np.full(len(points), np.nan + 0j), np.arange(len(points))
    for way in (1, -1):
        if len(left):
            ends = points[left] + way * np.column_stack([steps[left].real, steps[left].imag, np.zeros(len(left))])
            result[left] = way * (_complex(motion.move(ends)) - _complex(moved[left]))
            left = left[np.isnan(result[left])]
    return result


def _factors(points: Array, moved: Array, motion: Motion) -> Array:
    """The similarity nearest to the motion at each point, as a complex number. It keeps areas."""
    east, north = (_displaced(points, moved, np.full(len(points), step), motion) for step in (_STEP + 0j, 1j * _STEP))
    areas = (east.conj() * north).imag
    if not (areas > 0).all():
        raise GeocoreError("error.drawing_mirrored")
    return np.sqrt(areas) / _STEP * np.exp(1j * np.angle(east - 1j * north))


class Changes:
    """`given` are the plan's points in the world, with NaN for no height; `moved` are the same afterwards."""

    def __init__(self, plan: Plan, given: Array, moved: Array, motion: Motion) -> None:
        self.plan, self.edits, self._given, self._motion = plan, Edits(), given, motion
        self.moved = np.where(np.isnan(moved), plan.world, moved)
        self._factors = self._local_factors()
        self._frames, turns = plan.frames.after(self._factors[plan.turned[0]])
        own = plan.frames.places
        self._flat_factors = np.where(
            own >= 0, np.abs(self._factors) * np.exp(1j * np.append(turns, 0)[own]), self._factors
        )
        self._written = np.where(
            plan.points.flat[:, None], self._frames.from_world(self.moved, plan.points.records), self.moved
        )
        self._change_points()
        self._change_planes()
        for pairs in plan.pairs:
            self._change_pairs(pairs)
        for numbers in plan.numbers:
            self._change_numbers(numbers)
        for arcs in plan.arcs:
            self._change_arcs(arcs)
        self._add_directions()
        self.edits.dropped = plan.pictures

    def _local_factors(self) -> Array:
        """For every record that has more than points."""
        plan, needed = self.plan, self.plan.undirected.copy()
        for records in (
            plan.turned[0],
            *(plan.records.of(one.rows[:, 0]) for one in plan.pairs),
            *(one.records for one in plan.numbers),
            *(one.centres.records for one in plan.arcs),
        ):
            needed[records] = True
        needed &= plan.anchors >= 0
        factors, anchors = np.ones(len(needed), dtype=complex), plan.anchors[needed]
        factors[needed] = _factors(self._given[anchors], self.moved[anchors], self._motion)
        return factors

    def _set(self, rows: Array, old: Array, new: Array) -> None:
        changed = (rows >= 0) & (np.abs(new - old) > _SAME)
        self.edits.changed.append((rows[changed], new[changed]))

    def _set_pairs(self, rows: Array, old: Array, new: Array) -> None:
        self._set(rows[:, 0], old.real, new.real)
        self._set(rows[:, 1], old.imag, new.imag)

    def _add(self, records: Array, code: int, old: Array, new: Array) -> None:
        """After the point that their entity begins with, which puts them into the right subclass."""
        changed, all_records = np.abs(new - old) > _SAME, self.plan.records
        chosen = np.bincount(records[changed], minlength=len(all_records)) > 0
        first = all_records.first(13, chosen & all_records.are("DIMENSION")) if code == 50 else np.full(len(chosen), -1)
        x = np.where(first >= 0, first, all_records.first(10, chosen))[records[changed]]
        after = x.copy()
        for start in np.unique(all_records.tags.codes[x[x >= 0]]).tolist():
            own = (x >= 0) & (all_records.tags.codes[x] == start)
            after[own] = np.maximum(all_records.partner(x[own], start + 10), all_records.partner(x[own], start + 20))
        self.edits.added.append((after[after >= 0], code, new[changed][after >= 0]))

    def _change_points(self) -> None:
        points, anchors = self.plan.points, self.plan.anchors
        for axis in range(3):
            self._set(points.rows[:, axis], points.values[:, axis], self._written[:, axis])
        alone = (points.rows[:, 2] < 0) & (points.rows[:, 1] >= 0)
        for chosen, code in self.plan.elevations:
            records = np.flatnonzero(chosen & (anchors >= 0))
            rows, old, new = (
                self.plan.records.first(code, chosen)[records],
                points.values[anchors[records], 2],
                self._written[anchors[records], 2],
            )
            self._set(rows, old, new)
            self._add(records[rows < 0], code, old[rows < 0], new[rows < 0])
            alone &= ~chosen[self.plan.frame_owners[points.records]]
        alone &= np.abs(self._written[:, 2] - points.values[:, 2]) > _SAME
        codes = self.plan.records.tags.codes[points.rows[:, 1]] + 10
        for code in np.unique(codes[alone]).tolist():
            self.edits.added.append(
                (points.rows[alone & (codes == code), 1], code, self._written[alone & (codes == code), 2])
            )

    def _change_planes(self) -> None:
        records = self.plan.turned[0]
        old, new = self.plan.frames.axes[:, 2], self._frames.axes[:, 2]
        tilted, rows = (np.abs(new - old) > _SAME).any(axis=1), self.plan.normal_rows[records]
        for axis, code in enumerate((210, 220, 230)):
            self.edits.changed.append(
                (rows[tilted & (rows[:, axis] >= 0), axis], new[tilted & (rows[:, axis] >= 0), axis])
            )
            lacking = tilted & (rows[:, axis] < 0)
            self.edits.added.append((rows[lacking].max(axis=1, initial=0), code, new[lacking, axis]))

    def _change_pairs(self, pairs: Pairs) -> None:
        records = self.plan.records.of(pairs.rows[:, 0])
        factors, anchors = (self._flat_factors if pairs.flat else self._factors)[records], self.plan.anchors[records]
        new = pairs.values * (factors / np.abs(factors) if pairs.kind == "direction" else factors)
        if pairs.kind == "follower" and len(self._written):
            before, after = _complex(self.plan.points.values[anchors]), _complex(self._written[anchors])
            new = np.where(anchors >= 0, after + factors * (pairs.values - before), pairs.values)
        self._set_pairs(pairs.rows, pairs.values, new)

    def _change_numbers(self, numbers: Numbers) -> None:
        factors, old, lacking = self._flat_factors[numbers.records], numbers.values, numbers.rows < 0
        new = old * np.abs(factors) if numbers.kind == "length" else old + np.angle(factors) * numbers.per_radian
        self._set(numbers.rows, old, new)
        if lacking.any():
            self._add(numbers.records[lacking], numbers.code, old[lacking], new[lacking])

    def _change_arcs(self, arcs: Arcs) -> None:
        count, centres, (radii, starts, ends) = len(arcs.rows), arcs.centres, arcs.values.T
        first, second = (slice(arcs.first_end + at * count, arcs.first_end + (at + 1) * count) for at in (0, 1))
        old, new = (_complex(points[first]) for points in (self.plan.points.values, self._written))
        chords = _complex(self.plan.points.values[second]) - old
        factors, clear = self._flat_factors[centres.records], np.abs(chords) > 1e-3 * np.maximum(np.abs(radii), 1)
        factors[clear] = (_complex(self._written[second]) - new)[clear] / chords[clear]
        self._set_pairs(centres.rows, _complex(centres.values), new + factors * (_complex(centres.values) - old))
        self._set(centres.rows[:, 2], centres.values[:, 2], self._written[first, 2])
        turns = np.degrees(np.angle(factors)) * arcs.sense
        for rows, before, after in zip(
            arcs.rows.T, arcs.values.T, (radii * np.abs(factors), starts + turns, ends + turns), strict=True
        ):
            self._set(rows, before, after)

    def _add_directions(self) -> None:
        """Programs disagree on the unit of a multiline text's angle, so it gets a direction instead."""
        records = np.flatnonzero(self.plan.undirected & (np.abs(np.angle(self._flat_factors)) > _SAME))
        along = self._flat_factors[records] / np.abs(self._flat_factors[records])
        directions = self._frames.to_world(np.column_stack([along.real, along.imag, np.zeros(len(records))]), records)
        for code, values in zip((11, 21, 31), directions.T, strict=True):
            self._add(records, code, np.full(len(records), np.inf), values)

    def misshapen(self) -> tuple[float, int]:
        """How far the rim of a circle or symbol is at most from where the motion takes it, and whose that is."""
        plan = self.plan
        records = np.flatnonzero((plan.sizes > 0) & (plan.anchors >= 0))
        records = records[np.argsort(-plan.sizes[records])[:2000]]
        anchors, misses = plan.anchors[records], np.zeros(len(records))
        for direction in (1, 1j, np.exp(1j * np.pi / 4)):
            steps = plan.sizes[records] * direction + 0j
            found = _displaced(self._given[anchors], self.moved[anchors], steps, self._motion)
            misses = np.fmax(misses, np.abs(found - steps * self._factors[records]))
        return (float(misses.max()), int(records[misses.argmax()])) if len(records) else (0.0, 0)
