"""A network in which some parts hang on known heights, and others float on their datum points."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from geocore.adjustment.testing import Tested
from geocore.arrays import Array, pick
from geocore.levelling.adjusting import Levelling
from geocore.levelling.network import Known, Network


def adjust_with_floating_parts(
    network: Network,
    used: Array,
    known: Known,
    floating: Mapping[str, float],
    adjust: Callable[[Known, Sequence[str]], Levelling],
) -> Levelling:
    """`floating` holds approximate heights of datum points. `adjust` takes known heights and datum points.

    Each loose part is pinned at one point, which changes no residual, and is then moved to its minimum-trace datum.
    """
    parts, index = network.parts(used), network.index
    tied = np.isin(parts, [parts[index[name]] for name in known.heights if name in index])
    loose = [name for name in floating if not tied[index[name]]]
    pins = {parts[index[name]]: name for name in reversed(loose)}
    covariance = known.covariance
    if covariance is not None:
        covariance = np.pad(covariance, (0, len(pins)))
        covariance[-len(pins) :, -len(pins) :] = np.eye(len(pins)) * covariance.diagonal().max()
    pinned = Known(known.heights | {name: floating[name] for name in pins.values()}, covariance)
    result = adjust(pinned, [*loose, *pick(network.names, tied)])

    heights = result.heights.copy()
    for part in pins:
        gaps = [floating[name] - result.heights[index[name]] for name in loose if parts[index[name]] == part]
        heights[parts == part] += np.mean(gaps)
    free_sigmas = result.unit_sigma * np.sqrt(result.free.parameter_cofactors())
    check, count = result.known_check, len(known.heights)
    if check:
        tested = Tested(check.tested.statistic[:count], check.tested.limits[:count], check.tested.alpha)
        check = replace(check, misfit=check.misfit[:count], tested=tested, ambiguous=check.ambiguous[:count])
    return replace(
        result,
        heights=heights,
        free_heights=np.where(tied, result.free_heights, heights),
        sigmas=np.where(tied, result.sigmas, free_sigmas),
        known_check=check,
    )
