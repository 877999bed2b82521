"""Which observations are to blame. The free network is asked first, since no known height affects it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geocore.adjustment.engine import Adjustment
from geocore.adjustment.groups import Biases, can_search, find_group
from geocore.adjustment.snooping import Sweep
from geocore.adjustment.testing import Tested, observation_misfits
from geocore.arrays import Array, spread
from geocore.levelling.adjusting import Levelling


@dataclass(frozen=True)
class Blame:
    """Rows are those of all observations."""

    rows: list[int]
    twins: list[int]  # no test can tell these from them


def _blame(result: Levelling, adjustment: Adjustment, items: tuple[int, ...], rivals: Sequence[int] = ()) -> Blame:
    positions = np.flatnonzero(result.used)
    alike = [*rivals, *(twin for item in items for twin in Sweep.of(adjustment).admit(item))]
    twins = {one for one in alike if one < len(positions)}
    return Blame(positions[list(items)].tolist(), positions[sorted(twins - set(items))].tolist())


@dataclass(frozen=True)
class Screening:
    """The outlier test in one adjustment of the network."""

    tested: Tested
    blunders: Array
    blame: Blame | None


def screen(result: Levelling, adjustment: Adjustment) -> Screening:
    misfits = observation_misfits(adjustment)
    tested = result.test.run(misfits, adjustment.omega, adjustment.dof, result.network.step).spread(result.used)
    blame = None
    if tested.worst is not None:
        item = int(result.used[: tested.worst].sum())
        rivals = Biases.of(adjustment, misfits, result.network.least_m0).rivals(item)
        blame = _blame(result, adjustment, (item,), rivals)
    return Screening(tested, spread(misfits.blunder, result.used), blame)


def masked_observations(result: Levelling, alpha: float, sigma0: float | None = None) -> Blame | None:
    """A group in the free network that does not fit the rest, or σ0. None if there is too little redundancy to tell."""
    free = result.free
    biases = Biases.of(free, observation_misfits(free), result.network.least_m0)
    if not can_search(biases):
        return None
    group = find_group(biases, alpha, sigma0=sigma0)
    return _blame(result, free, group.items if group else ())
