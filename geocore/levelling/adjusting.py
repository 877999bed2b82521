"""Adjusting a levelling network: first free, to test the observations, then on its known heights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from geocore.adjustment.engine import Adjustment, Datum, adjust_linear
from geocore.adjustment.groups import Biases
from geocore.adjustment.snooping import Removal, snoop
from geocore.adjustment.testing import Comparison, OutlierTest, Tested, observation_misfits
from geocore.adjustment.weights import diagonal
from geocore.arrays import Array, ArrayLike, as_column, mask_of, pick, rounding_level, spread
from geocore.levelling.constraints import KnownCheck, constrain
from geocore.levelling.network import MOST_KNOWN, MOST_PARTS, Known, Network, build_network
from geocore.levelling.sections import runs_and_sections, with_section_errors
from geocore.messages import GeocoreError

DATUMS = ("fixed", "free", "weighted")


@dataclass(frozen=True)
class Levelling:
    """An adjusted network. Arrays follow `names`, or the observations as given; NaN is undefined."""

    network: Network
    datum: str
    heights: Array
    sigmas: Array
    free_heights: Array
    free_sigmas: Array
    used: Array
    rejected: Array  # by iterative removal
    residuals: Array
    tested: Tested
    redundancy: Array
    residual_cofactors: Array
    adjusted_sigmas: Array
    detectable_bias: Array
    blunders: Array
    removals: tuple[Removal, ...]
    known_check: KnownCheck | None
    test: OutlierTest
    unit_sigma: float  # that scales the sigmas
    adjustment: Adjustment
    free: Adjustment

    @property
    def names(self) -> tuple[str, ...]:
        return self.network.names

    @property
    def m0(self) -> float | None:
        return self.adjustment.m0

    @property
    def dof(self) -> int:
        return self.adjustment.dof

    @property
    def overall(self) -> Comparison | None:
        """The global test, if σ0 is known."""
        return self.test.overall(self.adjustment.omega, self.dof)

    @property
    def outlier(self) -> Array:
        return self.rejected | self.tested.outlier

    @property
    def outliers(self) -> list[int]:
        """The indices of the observations that failed the test or were removed."""
        return np.flatnonzero(self.outlier).tolist()

    @property
    def external_reliability(self) -> Array:
        """How far a blunder that is just detectable can move any two heights apart: most so its own two ends."""
        return (1 - self.redundancy) * self.detectable_bias


def adjust_levelling(
    start: Sequence[str],
    end: Sequence[str],
    differences: ArrayLike,
    *,
    lengths_km: ArrayLike | None = None,
    sigmas: ArrayLike | None = None,
    known: Mapping[str, float] | None = None,
    known_covariance: ArrayLike | None = None,
    datum: str | None = None,
    datum_points: Sequence[str] = (),
    exclude: Sequence[int] = (),
    test: OutlierTest | None = None,
    remove_outliers: bool = False,
    variance_components: bool = False,
) -> Levelling:
    """Adjust height differences H(end) − H(start), weighted by `sigmas` or else by 1/length.

    `datum` is "fixed" (the default with `known` heights), "free" (minimum trace over
    `datum_points`, or all) or "weighted" (the default with `known_covariance`). That is in m²: a matrix, or one
    variance per known height. `exclude` holds indices of observations to leave out. With `variance_components`,
    the runs of a section may share an error, and the sigmas follow from how well the sections agree.

    >>> result = adjust_levelling(["A", "B"], ["B", "A"], [1.002, -1.0], known={"A": 100})
    >>> result.heights.round(4).tolist()
    [100.0, 101.001]
    """
    count, test = len(start), test or OutlierTest()
    if len(end) != count:
        raise GeocoreError("error.count", expected=count, found=len(end))
    lengths = None if lengths_km is None else as_column(lengths_km, count)
    cofactors = np.ones(count) if lengths is None else lengths
    if sigmas is not None:
        values = as_column(sigmas, count)
        cofactors, test = values * np.abs(values), replace(test, sigma0=test.sigma0 or 1.0)
    network = build_network(start, end, as_column(differences, count), cofactors, lengths)
    covariance = None if known_covariance is None else np.asarray(known_covariance, dtype=float)
    used = np.ones(count, dtype=bool)
    if absent := [row for row in exclude if row not in range(count)]:
        raise GeocoreError("error.unknown_names", names=absent)
    used[list(exclude)] = False
    given = Known(dict(known or {}), covariance)
    return adjust_network(
        network, given, datum, datum_points, used, test, remove_outliers, variance_components=variance_components
    )


def adjust_network(
    network: Network,
    known: Known,
    datum: str | None,
    datum_points: Sequence[str],
    used: Array,
    test: OutlierTest,
    remove_outliers: bool,
    a_priori: bool = False,
    variance_components: bool = False,
) -> Levelling:
    """Sigmas are scaled by m0; with `a_priori` by σ0, and with `variance_components` by the sections' m0."""
    datum = datum or ("weighted" if known.covariance is not None else "fixed" if known.heights else "free")
    parts = network.parts(used)
    chosen = mask_of(network.names, datum_points)
    _check_datum(network, known, datum, parts, chosen)
    membership = (parts[:, None] == np.arange(parts.max() + 1)).astype(float)
    chosen |= not chosen.any()
    free_datum = Datum(membership, chosen)
    free, kept, removals = _adjust_free(network, free_datum, used, test, remove_outliers)
    if variance_components and (weighted := with_section_errors(network, kept, free.noise)) is not network:
        network, free = weighted, _adjust_free(weighted, free_datum, kept, test, remove=False)[0]

    rows = np.array([network.index[name] for name in known.heights], dtype=int)
    values = as_column(list(known.heights.values()), len(rows))
    free_heights = free.parameters
    if rows.size:
        # The free network is set down on the mean of its known heights, datum points first.
        anchors = chosen[rows] | ~np.isin(parts[rows], parts[rows[chosen[rows]]])
        shares = membership[rows[anchors]]
        gaps = (values - free_heights[rows])[anchors] @ shares / np.maximum(shares.sum(axis=0), 1)
        free_heights = free_heights + gaps[parts]
    free_cofactors = free.parameter_cofactors()

    adjustment, heights, cofactors, check = free, free_heights, free_cofactors, None
    if datum == "fixed" and len(rows) == membership.shape[1]:  # a minimal constraint only moves the datum
        is_known = np.isin(np.arange(len(parts)), rows)
        cofactors, heights = free.parameter_cofactors(Datum(membership, is_known)), heights.copy()
        cofactors[rows], heights[rows] = 0, values
    elif datum != "free":
        covariance = known.covariance if datum == "weighted" else None
        adjustment, heights, cofactors, check = constrain(network, kept, rows, values, covariance, free, test)
    elif len(rows) > membership.shape[1] == len(set(parts[rows])) and not known.approximate:
        # A wrong known height would shift the whole free network.
        check = constrain(network, kept, rows, values, None, free, test)[3]

    def unit(solution: Adjustment) -> float:
        if solution.m0 is None:
            return test.sigma0 or np.nan
        if variance_components and (components := runs_and_sections(network, kept, solution)):
            return float(components.sigmas.max())
        return (test.sigma0 or np.nan) if a_priori else solution.m0

    misfits = observation_misfits(adjustment)
    tested = test.run(misfits, adjustment.omega, adjustment.dof, network.step).spread(kept)
    residuals = heights[network.end] - heights[network.start] - network.differences
    residuals[kept] = adjustment.residuals[: kept.sum()]
    return Levelling(
        network=network,
        datum=datum,
        heights=heights,
        sigmas=np.where(cofactors > 0, unit(adjustment) * np.sqrt(cofactors), 0),
        free_heights=free_heights,
        free_sigmas=unit(free) * np.sqrt(free_cofactors),
        used=kept,
        rejected=used & ~kept,
        residuals=residuals,
        tested=tested,
        redundancy=spread(adjustment.redundancy, kept),
        residual_cofactors=spread(diagonal(adjustment.residual_cofactors) * (misfits.rank > 0), kept),
        adjusted_sigmas=spread(unit(adjustment) * np.sqrt(np.abs(diagonal(adjustment.adjusted_cofactors))), kept),
        detectable_bias=spread(test.detectable_bias(misfits, adjustment.m0), kept),
        blunders=np.where(kept, spread(misfits.blunder, kept), -residuals),
        removals=removals,
        known_check=check,
        test=test,
        unit_sigma=unit(adjustment),
        adjustment=adjustment,
        free=free,
    )


def _check_datum(network: Network, known: Known, datum: str, parts: Array, chosen: Array) -> None:
    if datum not in DATUMS:
        raise GeocoreError("error.choice", value=datum, choices=DATUMS)
    if absent := [name for name in known.heights if name not in network.index]:
        raise GeocoreError("error.known_not_in_network", names=absent)
    if len(known.heights) > MOST_KNOWN and not (known.approximate and datum == "free"):
        raise GeocoreError("error.too_many_points", found=len(known.heights), limit=MOST_KNOWN)
    if datum != "free" and not known.heights:
        raise GeocoreError("error.no_known_height")
    if datum == "weighted" and known.covariance is None:
        raise GeocoreError("error.known_sigmas")
    tied = parts[[network.index[name] for name in known.heights]]
    if datum == "free":
        tied = parts[chosen] if chosen.any() else np.array([np.bincount(parts).argmax()])
    if (loose := ~np.isin(parts, tied)).any():
        key = "error.detached_free" if datum == "free" else "error.detached"
        raise GeocoreError(key, names=pick(network.names, loose))
    if parts.max() >= MOST_PARTS:
        raise GeocoreError("error.too_many_parts", limit=MOST_PARTS)


def _adjust_free(
    network: Network, datum: Datum, used: Array, test: OutlierTest, remove: bool
) -> tuple[Adjustment, Array, tuple[Removal, ...]]:
    """Outliers are removed here, where a wrong known height cannot cost a good observation."""
    if not used.any():
        raise GeocoreError("error.no_observations")
    used, removals = used.copy(), list[Removal]()
    noise = rounding_level(network.differences, np.array(1e4))  # sums of differences reach any height on Earth
    while True:
        free = adjust_linear(
            network.design(used), network.differences[used], network.weights(used), noise=noise, datum=datum
        )
        rounds, positions = snoop(free, test, step=network.step) if remove else [], np.flatnonzero(used)
        if not rounds:
            return free, used, tuple(removals)
        rivals = Biases.of(free, observation_misfits(free), network.least_m0).rivals(rounds[0].index)
        rounds[0] = replace(rounds[0], twins=tuple(sorted({*rounds[0].twins, *rivals})))
        for removal in rounds:
            twins = tuple(positions[list(removal.twins)].tolist())
            removals.append(replace(removal, index=int(positions[removal.index]), twins=twins))
            used[removals[-1].index] = False
