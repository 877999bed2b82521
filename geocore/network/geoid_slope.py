"""The slope of the geoid, as the disagreement of ellipsoidal heights with levelling and zenith angles shows it."""

from dataclasses import dataclass, replace

import numpy as np

from geocore.arrays import Array
from geocore.network.equations import computed_values
from geocore.network.solving import Solution
from geocore.network.spaces import EarthScene

_STEP = 1e-6
_VAGUE = 3e-5  # a slope with a larger sigma, 30 mm/km, says nothing of a real geoid


@dataclass(frozen=True)
class Slope:
    value: Array  # to the east and to the north, with that already allowed for
    explained: float  # the drop in vᵀPv if it were allowed for
    rank: int  # in how many directions the network sees it


def estimate_slope(solution: Solution, scene: EarthScene) -> Slope:
    network, rows, adjustment = solution.problem.network, solution.rows, solution.adjustment
    present, values = np.array(scene.earth.geoid_slope), computed_values(network, rows, scene)
    tilted = [
        replace(scene, earth=replace(scene.earth, geoid_slope=tuple(present + step))) for step in _STEP * np.eye(2)
    ]
    biases = np.column_stack([computed_values(network, rows, one) - values for one in tilted]) / _STEP
    biases[np.abs(biases) > 1 / _STEP] = 0  # a direction that has crossed south
    weights, axes = np.linalg.eigh(biases.T @ adjustment.bias_coupling(biases))
    seen = weights > _VAGUE**-2
    along = axes[:, seen].T @ (biases.T @ adjustment.weighted_residuals)
    return Slope(
        present - axes[:, seen] @ (along / weights[seen]), float((along**2 / weights[seen]).sum()), int(seen.sum())
    )
