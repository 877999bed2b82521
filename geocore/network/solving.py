"""One least-squares adjustment of a network, on the engine."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from geocore.adjustment.dense import UndeterminedError
from geocore.adjustment.engine import Adjustment, Datum, Equations, adjust, adjust_linear
from geocore.arrays import Array
from geocore.messages import GeocoreError
from geocore.network.approximate.start import starting_chart
from geocore.network.defect import Defect, choose_datum, find_defect
from geocore.network.equations import Columns, computed_values, linearise, median_orientations, misclosures, used_sets
from geocore.network.faults import (
    DivergenceError,
    connected_parts,
    refuse_coincident,
    refuse_detached,
    refuse_undetermined,
)
from geocore.network.problem import Problem
from geocore.network.spaces import Scene
from geocore.network.weighting import Weighting, sight_lengths

_NOISE = 1e-9  # metres or radians
_SETTLED = 0.01  # of a sigma. What such a step leaves is smaller by the ratio of a residual to a sight
_ITERATIONS = 40
_FAR_OFF = 0.05  # radians, or of a length


@dataclass(frozen=True)
class Setup:
    """A problem with its starting point."""

    problem: Problem
    start: Array  # chart coordinates
    parts: Array

    @cached_property
    def scene(self) -> Scene:
        return self.problem.space.at(self.start)

    @cached_property
    def weighting(self) -> Weighting:
        return Weighting(self.problem)

    @property
    def rows(self) -> Array:
        """The network's row for each of the engine's."""
        return self.weighting.order

    @cached_property
    def columns(self) -> Columns:
        problem = self.problem
        return Columns.of(problem.observed & ~problem.held, used_sets(problem.network, problem.used))

    @cached_property
    def defect(self) -> Defect:
        return find_defect(self.problem, self.scene, self.parts)

    @cached_property
    def datum(self) -> Datum | None:
        return choose_datum(self.problem, self.defect, self.columns)

    @cached_property
    def _values(self) -> Array:
        return computed_values(self.problem.network, self.rows, self.scene)

    @cached_property
    def orientations(self) -> Array:
        return median_orientations(self.problem.network, self.rows, self._values)

    @cached_property
    def levers(self) -> Array:
        """For each of the engine's rows, the metres at its far end that a unit of it makes."""
        return np.where(self.problem.network.trait("angular")[self.rows], self.lengths, 1)

    @cached_property
    def lengths(self) -> Array:
        problem = self.problem
        return sight_lengths(problem.network, self.start, problem.observed[:, 0])[self.rows].min(axis=1)

    @cached_property
    def distortions(self) -> Array:
        """How far each of the engine's rows is from the start, in radians or as a share of its length."""
        gaps = misclosures(self.problem.network, self.rows, self._values, self.orientations)
        return (
            np.abs(np.nan_to_num(gaps, nan=np.pi)) * self.levers / self.lengths * (not self.problem.network.is_linear)
        )

    @property
    def worst_points(self) -> list[str]:
        """Where the observations fit the start least."""
        network, worst = self.problem.network, self.rows[np.argsort(-self.distortions)[:3]]
        points = np.column_stack([network.start[worst], network.end[worst]]).ravel().tolist()
        return [network.names[point] for point in dict.fromkeys(points)]

    def equations(self, parameters: Array) -> Equations:
        network, (offsets, turns) = self.problem.network, self.columns.split(parameters)
        scene = self.scene.moved(offsets)
        values, design = linearise(network, self.rows, scene, self.columns)
        gaps = misclosures(network, self.rows, values, self.orientations + turns)
        weights = self.weighting.weights(self.weighting.sigmas(scene.chart))
        return Equations(design if design.shape[1] else np.empty(design.shape), gaps, weights)

    def first_step(self) -> "Solution":
        """The solution of the equations as they are at the start. It exists also where the iteration fails."""
        equations = self.equations(np.zeros(len(self.columns)))
        step = adjust_linear(equations.design, -equations.misclosure, equations.weights, noise=_NOISE, datum=self.datum)
        return Solution(self, step)

    def refuse_undetermined(self) -> None:
        motions = self.columns.join(self.defect.points, self.defect.sets)
        if len(self.columns):
            refuse_undetermined(self.problem, self.equations(np.zeros(len(self.columns))).design, self.columns, motions)


@dataclass(frozen=True)
class Solution:
    setup: Setup
    adjustment: Adjustment

    @property
    def problem(self) -> Problem:
        return self.setup.problem

    @property
    def rows(self) -> Array:
        return self.setup.rows

    @cached_property
    def scene(self) -> Scene:
        return self.setup.scene.moved(self.setup.columns.split(self.adjustment.parameters)[0])

    @cached_property
    def orientations(self) -> Array:
        """NaN for a set that is not used."""
        turns = self.setup.columns.split(self.adjustment.parameters)[1]
        return np.where(self.setup.columns.sets >= 0, self.setup.orientations + turns, np.nan)

    @cached_property
    def sigmas(self) -> Array:
        """Of all the network's rows, a priori."""
        return self.setup.weighting.sigmas(self.scene.chart)

    def by_row(self, values: Array, blank: Any = np.nan) -> Array:
        """Values for the engine's rows, in the order of the network."""
        full = np.full(len(self.problem.network), blank)
        full[self.rows] = values
        return full

    @cached_property
    def residuals(self) -> Array:
        """Also of the rows that were left out, where their points are known."""
        problem, residuals = self.problem, self.by_row(self.adjustment.residuals)
        network, known = problem.network, problem.observed | problem.held
        ends = known[network.start] & known[network.end] & known[network.back]
        rows = np.flatnonzero(~problem.used & (ends | ~network.reach).all(axis=1))
        residuals[rows] = misclosures(network, rows, computed_values(network, rows, self.scene), self.orientations)
        return residuals


def set_up(problem: Problem) -> Setup:
    """Approximate coordinates that are far off give way to better ones from the observations."""
    if not problem.used.any():
        raise GeocoreError("error.no_network")
    parts = connected_parts(problem)
    refuse_detached(problem, parts)
    setup = Setup(problem, starting_chart(problem), parts)
    anchors = problem.control | problem.chosen
    if anchors.any() and np.isfinite(problem.given[~anchors]).any() and setup.distortions.max() > _FAR_OFF:
        with suppress(GeocoreError):
            bare = replace(problem, given=np.where(anchors | ~problem.observed, problem.given, np.nan))
            own = Setup(problem, starting_chart(bare), parts)
            if np.sqrt(own.distortions).sum() < np.sqrt(setup.distortions).sum():
                setup = own
    refuse_coincident(problem, setup.start)
    return setup


def solve(setup: Setup) -> Solution:
    datum, start = setup.datum, np.zeros(len(setup.columns))
    try:
        with np.errstate(all="ignore"):  # an iteration that runs away ends in an error
            adjustment = adjust(
                setup.equations, start, noise=_NOISE, datum=datum, settled=_SETTLED, iterations=_ITERATIONS
            )
    except GeocoreError as error:
        setup.refuse_undetermined()
        if isinstance(error, UndeterminedError) and setup.distortions.max() < _FAR_OFF:
            raise
        raise DivergenceError(setup.worst_points) from None
    solution = Solution(setup, adjustment)
    if datum and (defect := find_defect(setup.problem, solution.scene, setup.parts)).size == setup.defect.size:
        # The sigmas need the motions as they are at the solution.
        exact = Datum(setup.columns.join(defect.points, defect.sets), datum.chosen)
        return Solution(setup, replace(adjustment, datum=exact))
    return solution


def solve_again(solution: Solution, problem: Problem) -> Solution:
    """With other weights or fewer observations. A free network needs its own start, on which its datum rests."""
    setup = solution.setup
    start = setup.start if setup.datum else np.where(problem.held, problem.given, solution.scene.chart)
    return solve(Setup(problem, start, setup.parts))
