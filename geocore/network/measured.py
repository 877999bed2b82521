"""Each measured line as a length on the chart and a height difference; and the two ways of a line, compared.

They are the adjusted figures less the residuals, so that they carry every reduction of the adjustment.
"""

from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array
from geocore.network.kinds import DISTANCE, SLOPE, ZENITH
from geocore.network.solving import Solution


@dataclass(frozen=True)
class Measured:
    """One for each distance in use. The two columns are the length and the height difference of the marks."""

    rows: Array
    values: Array  # NaN for the height difference without a zenith angle
    sigmas: Array


def _zenith_rows(solution: Solution, rows: Array) -> Array:
    """For each slope distance the zenith angle that was read with it; −1 if none was."""
    network, waiting = solution.problem.network, dict[tuple[float, ...], list[int]]()
    lines = np.column_stack([network.start, network.end, network.heights])
    zeniths = np.flatnonzero(solution.problem.used & network.has(ZENITH))
    for row, line in zip(zeniths.tolist(), lines[zeniths].tolist(), strict=True):
        waiting.setdefault(tuple(line), []).append(row)
    beside = (waiting.get(tuple(line), [-1]) for line in lines[rows].tolist())
    found = [min(own, key=lambda one: abs(one - row)) for row, own in zip(rows.tolist(), beside, strict=True)]
    return np.where(network.kind[rows] == SLOPE, np.array(found, dtype=int), -1)


def measured_lines(solution: Solution) -> Measured:
    network, residuals, sigmas = solution.problem.network, solution.residuals, solution.sigmas
    rows = np.flatnonzero(solution.problem.used & network.has(DISTANCE, SLOPE))
    beside, chart = _zenith_rows(solution, rows), solution.scene.chart
    east, north, up = (chart[network.end[rows]] - chart[network.start[rows]]).T
    slope, has_zenith = network.value[rows], beside >= 0
    zenith = np.where(has_zenith, network.value[beside], np.pi / 2)
    # As north + i·east is a place, rise + i·length is a sight.
    sight = slope * np.exp(1j * zenith)
    adjusted = (slope + residuals[rows]) * np.exp(1j * (zenith + np.where(has_zenith, residuals[beside], 0)))
    values = (
        np.hypot(east, north) * sight.imag / adjusted.imag,
        np.where(has_zenith, up + (sight - adjusted).real, np.nan),
    )
    along, across = sigmas[rows], np.where(has_zenith, slope * sigmas[beside], 0)
    sine, cosine = np.sin(zenith), np.cos(zenith)
    errors = np.hypot(along * sine, across * cosine), np.hypot(along * cosine, across * sine)
    return Measured(rows, np.column_stack(values), np.column_stack(errors))


@dataclass(frozen=True)
class Reciprocals:
    """One for each line that was measured from both ends, with the columns of `Measured`."""

    start: Array
    end: Array
    there: Array  # means, both from the start to the end
    back: Array
    sigmas: Array  # of the difference of two single sights


def reciprocals(solution: Solution) -> Reciprocals:
    network, found = solution.problem.network, measured_lines(solution)
    _, first, pair = np.unique(network.pair_keys(found.rows), return_index=True, return_inverse=True)
    start, end = network.start[found.rows[first]], network.end[found.rows[first]]
    is_back = network.start[found.rows] != start[pair]

    def means(values: Array, own: Array) -> Array:
        counted = own[:, None] & np.isfinite(found.values)
        sums, sizes = np.zeros((2, len(first), 2))
        np.add.at(sums, pair, np.where(counted, values, 0))
        np.add.at(sizes, pair, counted)
        return sums / np.where(sizes > 0, sizes, np.nan)

    there, back = means(found.values, ~is_back), means(found.values, is_back) * [1, -1]
    sigmas = np.hypot(means(found.sigmas, ~is_back), means(found.sigmas, is_back))
    both = np.flatnonzero(np.isfinite(back[:, 0]))
    both = both[np.argsort(first[both])]
    return Reciprocals(start[both], end[both], there[both], back[both], sigmas[both])
