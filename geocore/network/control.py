"""The control, tested against the free network.

To set control free is to give each of its coordinates a bias. That needs no second adjustment, and holds also where the
free network could not stand alone, like a traverse with its backsights.
"""

from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np
from scipy import linalg, sparse

from geocore.adjustment.distributions import chi2_critical, f_critical
from geocore.adjustment.engine import UNCONTROLLED
from geocore.adjustment.groups import AS_LIKELY
from geocore.adjustment.released import Released
from geocore.adjustment.testing import Comparison, OutlierTest, Tested
from geocore.arrays import Array, any_of
from geocore.network.defect import find_defect
from geocore.network.equations import Columns, linearise
from geocore.network.kinds import DISTANCE, SLOPE, VECTOR
from geocore.network.problem import PARTS
from geocore.network.solving import Solution

LEAST_M0 = 0.25  # data that agree better than this with their sigmas are rounded or made up
MOST_CONTROL = 3000  # coordinates
Part = tuple[int, str]  # a point, and "plan" or "height"


@dataclass(frozen=True)
class ControlTest:
    """Arrays follow the parts. Each is judged after the worse ones have been set free."""

    parts: list[Part]
    misfit: Array  # east, north and up: the given minus what the network and the other control say
    explained: Array  # the drop in vᵀPv if it alone were free
    tested: Tested
    suspects: list[int]  # the worst part, and those that would explain as much
    overall: Comparison  # at a tenth of α, since each part has been tested already
    variance: float  # of unit weight, against which they were tested
    free: Released


def _biases(solution: Solution) -> tuple[Any, Columns]:
    """How the misclosures change with the given coordinates."""
    problem, network = solution.problem, solution.problem.network
    columns = Columns.of(problem.control, np.zeros(network.set_count, dtype=bool))
    touched = np.flatnonzero(network.touching(any_of(problem.control))[solution.rows])
    design = linearise(network, solution.rows[touched], solution.scene, columns)[1].tocoo()
    rows = touched[design.row].astype(np.int32)
    is_position, is_held = network.trait("position")[solution.rows[rows]], problem.held[problem.control][design.col]
    values = design.data * (is_held.astype(float) - is_position)
    return sparse.csc_array((values, (rows, design.col)), shape=(len(solution.rows), len(columns))), columns


def _root(normals: Array, scale: float | Array) -> Array:
    """R with R·Rᵀ as an inverse of the normals in the directions that the network controls."""
    unit = np.broadcast_to(scale, len(normals))
    values, axes = linalg.eigh(normals / np.outer(unit, unit))
    kept = values > UNCONTROLLED
    return axes[:, kept] / np.sqrt(values[kept]) / unit[:, None]


def examine_control(solution: Solution, test: OutlierTest) -> ControlTest | None:
    """None if the control only just fixes the datum, or is too much to test."""
    problem, adjustment = solution.problem, solution.adjustment
    if not 0 < problem.control.sum() <= MOST_CONTROL or not adjustment.dof:
        return None
    biases, columns = _biases(solution)
    parts = control_parts(problem.control)
    places = [columns.points[point, PARTS[name]] for point, name in parts]
    own = np.asarray((biases * adjustment.weights.weigh(biases)).sum(axis=0))
    scale = np.ones(len(own))
    for place in places:
        scale[place] = sqrt(own[place].max()) or 1.0

    normals, right = adjustment.bias_normals(biases), biases.T @ adjustment.weighted_residuals
    # All control moving as one changes nothing on a flat earth, and must not seem to on a round one.
    loose = problem.releasing(problem.control)
    if loose.used.any():
        motions = find_defect(loose, solution.scene, solution.setup.parts).points[problem.control]
        basis = linalg.orth(motions * scale[:, None], 1e-6) if motions.size else motions
        rest = np.eye(len(own)) - (basis / scale[:, None]) @ (basis * scale[:, None]).T
        normals, right = _product(_product(rest.T, normals), rest), rest.T @ right
    else:
        rest = np.eye(len(own))
    root = _root(normals, scale)
    if not 0 < root.shape[1] <= adjustment.dof:
        return None
    free = Released(adjustment, biases, _product(rest, root))
    return _judged(parts, places, normals, right, scale, free, test)


def scale_error(solution: Solution, control: ControlTest) -> tuple[float | None, bool]:
    """By what share the lengths are too long, if that explains the misfit; and whether no point does as well."""
    network, adjustment = solution.problem.network, solution.adjustment
    lengths = np.where(network.has(DISTANCE, SLOPE, VECTOR), network.value, 0)[solution.rows]
    weight = float(lengths @ adjustment.bias_coupling(lengths))
    if not weight > UNCONTROLLED * float(lengths @ adjustment.weights.weigh(lengths)):
        return None, False
    share = -float(lengths @ adjustment.weighted_residuals) / weight
    lead = (share**2 * weight - control.explained.max()) / (AS_LIKELY * control.variance)
    is_most = share**2 * weight > (adjustment.omega - control.free.omega) / 2
    return (share, bool(lead > 1)) if lead > -1 and is_most else (None, False)


def _product(left: Array, right: Array) -> Array:
    """Through BLAS, which numpy lacks in the browser."""
    return linalg.blas.dgemm(1.0, left, right)


def control_parts(control: Array) -> list[Part]:
    """Those of a mask of coordinates."""
    return [(point, ("plan", "height")[part]) for point, part in np.argwhere(control[:, 1:]).tolist()]


def _reference_variance(free: Released, test: OutlierTest) -> tuple[float, int | None]:
    """The free network's, which no control affects, with its degrees of freedom; or σ0 where those are few."""
    found = free.omega / free.dof if free.dof else 0.0
    if test.method == "baarda":
        return 1.0, None
    if least := test.least_sigma(free.dof):
        return max(found, least**2), None
    return max(found, LEAST_M0**2), free.dof


def _judged(
    parts: list[Part],
    places: list[Array],
    normals: Array,
    right: Array,
    scale: Array,
    free: Released,
    test: OutlierTest,
) -> ControlTest:
    variance, dof = _reference_variance(free, test)

    def limit(alpha: float, rank: int) -> float:
        return chi2_critical(alpha, rank) / rank if dof is None else f_critical(alpha, rank, dof)

    misfit, (statistic, limits) = np.full((len(parts), 3), np.nan), np.full((2, len(parts)), np.nan)
    waiting, suspects, first = list(range(len(parts))), list[int](), np.zeros(len(parts))
    alpha = test.single_alpha(len(parts))
    while waiting:
        roots = {at: _root(normals[np.ix_(places[at], places[at])], scale[places[at]]) for at in waiting}
        explained, worth = np.zeros((2, len(parts)))
        for at, root in roots.items():
            if rank := root.shape[1]:
                along = root.T @ right[places[at]]
                explained[at], misfit[at, PARTS[parts[at][1]]] = along @ along, root @ along
                statistic[at], limits[at] = sqrt(explained[at] / rank / variance), sqrt(limit(alpha, rank))
                worth[at] = (explained[at] - rank * variance) * (statistic[at] > limits[at])
        first = first if suspects else explained
        if worth.max() <= 0:
            break
        worst = int(worth.argmax())
        coupling = normals[:, places[worst]] @ roots[worst]
        right = right - coupling @ (roots[worst].T @ right[places[worst]])
        normals = normals - coupling @ coupling.T
        alike = np.flatnonzero((worth > 0) & (explained > explained[worst] - AS_LIKELY * variance)).tolist()
        suspects = suspects or [worst, *(at for at in alike if at != worst)]
        waiting = [at for at in waiting if at not in (worst, *suspects)]

    rank = free.adjustment.dof - free.dof
    overall = Comparison((free.adjustment.omega - free.omega) / rank / variance, limit(test.alpha / 10, rank))
    return ControlTest(parts, misfit, first, Tested(statistic, limits, alpha), suspects, overall, variance, free)
