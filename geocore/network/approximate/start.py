"""Chart coordinates for every point, to start the iteration from."""

import numpy as np

from geocore.arrays import Array, pick
from geocore.network.approximate.heights import carry_heights
from geocore.network.approximate.legs import gather_legs
from geocore.network.approximate.plan import find_plan
from geocore.network.faults import PointsError
from geocore.network.problem import Problem


def starting_chart(problem: Problem) -> Array:
    """A coordinate that nothing observes gets a harmless value."""
    chart, names = problem.given.copy(), problem.network.names

    def missing(axis: int) -> Array:
        return problem.observed[:, axis] & np.isnan(chart[:, axis])

    if problem.is_planned and (unknown := missing(0)).any():
        raise PointsError("error.planned_places", pick(names, unknown))
    if missing(2).any() and missing(0).any():
        chart[:, 2] = carry_heights(problem, chart, anywhere=False)
    if missing(0).any():
        _place(problem, chart)
    if missing(2).any() and not problem.is_planned:
        chart[:, 2] = carry_heights(problem, chart, anywhere=True)
        if missing(2).any():
            raise PointsError("error.unplaced_height", pick(names, missing(2)))
    placed = problem.observed[:, 0]
    chart[~placed & ~problem.held[:, 0], :2] = (
        chart[placed, :2].mean(axis=0) if placed.any() else np.nan_to_num(_any_place(problem))
    )
    chart[np.isnan(chart[:, 2]), 2] = problem.height
    return chart


def _any_place(problem: Problem) -> Array:
    return problem.given[np.isfinite(problem.given[:, 0]).argmax(), :2]


def _place(problem: Problem, chart: Array) -> None:
    names, wanted = problem.network.names, np.flatnonzero(problem.observed[:, 0]).tolist()
    known = np.flatnonzero(problem.observed[:, 0] & np.isfinite(chart[:, 0]))
    given = dict(zip(known.tolist(), (chart[known, 1] + 1j * chart[known, 0]).tolist(), strict=True))
    if not given and np.isfinite(_any_place(problem)).all():  # stay where the projection holds
        given = {wanted[0]: complex(*_any_place(problem)[::-1])}
    scale = problem.space.scale_at(np.append(_any_place(problem), problem.height)) if given else 1.0
    frame = find_plan(gather_legs(problem, chart[:, 2], scale), given, wanted)
    if frame.forks:
        raise PointsError("error.two_places", [names[point] for point in sorted(frame.forks)])
    if lost := [names[point] for point in wanted if point not in frame.places]:
        raise PointsError("error.unplaced", lost)
    places = np.array([frame.places[point] for point in wanted])
    chart[wanted, :2] = np.column_stack([places.imag, places.real])
