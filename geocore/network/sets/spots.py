"""Names that stand for different spots in different set-ups, and spots that have two names."""

from collections.abc import Collection, Mapping

import numpy as np
from scipy.spatial import cKDTree

from geocore.arrays import Array
from geocore.network.approximate.legs import gather_legs
from geocore.network.approximate.plan import find_plan
from geocore.network.equations import median_orientations
from geocore.network.problem import Problem
from geocore.network.sets.readings import HZ, clusters, level_lengths
from geocore.network.sets.sights import Sights

_APART, _DRIFT = 1.0, 1e-3  # metres, and what rough places may add as a share of the survey's extent
_NEAR, _WIDEST = 0.03, 0.5  # metres


def _rough_places(sights: Sights, rows: Array, known: Mapping[str, complex]) -> tuple[Array, Array]:
    """From these sights alone, each set-up's place as north + i·east and its orientation, or NaN."""
    network = sights.network(rows)
    blank = np.zeros((len(network.names), 3), dtype=bool)
    problem = Problem(network, np.ones(len(network), dtype=bool), blank + np.nan, blank, blank)
    given = {at: known[name] for at, name in enumerate(network.names) if name in known}
    found = find_plan(gather_legs(problem, problem.given[:, 2], 1.0), given, list(range(len(network.names)))).places
    places = np.array([found.get(at, np.nan) for at in range(len(network.names))] + [np.nan], dtype=complex)
    bearings = np.angle(places[network.end] - places[network.start])
    placed = np.flatnonzero(np.isfinite(bearings) & (network.sets >= 0))
    zeros = np.full(len(sights.stations), np.nan)
    zeros[network.sets[placed]] = median_orientations(network, placed, bearings[placed])[network.sets[placed]]
    return places[[network.index.get(name, -1) for name in sights.stations]], zeros


def _later_spots(names: Mapping[int, str], places: Array, limit: float) -> list[list[int]]:
    rows_of: dict[str, list[int]] = {}
    for row, name in names.items():
        if np.isfinite(places[row]):
            rows_of.setdefault(name, []).append(row)
    limits = np.full(len(places), limit)
    return [spot for rows in rows_of.values() for spot in clusters(rows, places, limits)[1:]]


def shared_names(
    sights: Sights, firm: Collection[str], known: Mapping[str, complex], recorded: Array
) -> tuple[list[list[int]], list[list[int]]]:
    """The set-ups, and the sights, that are at another spot than most of their name; spot by spot.

    Numbering often begins anew at each station, and free stations often have one name. So the set-ups are placed by
    the other stations and the `firm` points alone, or by their `recorded` zeros, and the rest is held against that.
    """
    occupied, targets = set(sights.station), set(sights.target)
    free = {at: name for at, name in enumerate(sights.stations) if name not in targets and name not in firm}
    to_firm = sights.aimed_at({*firm, *occupied})
    doubtful = sights.in_network(firm) & ~to_firm & sights.is_polar
    if not (doubtful.any() or len(set(free.values())) < len(free)):
        return [], []
    stands, zeros = np.array([known.get(name, np.nan) for name in sights.stations], dtype=complex), recorded
    # With fewer than two known points, the rough places are turned at will, and cannot be mixed with recorded zeros.
    is_turned = (
        len({name for row in np.flatnonzero(to_firm).tolist() for name in sights.ends(row)}.intersection(known)) < 2
    )
    if to_firm.any() and not (is_turned and np.isfinite(stands + zeros).sum() > 1):
        apart = sights.with_stations([f"\n{at}" if at in free else name for at, name in enumerate(sights.stations)])
        found = _rough_places(apart, np.flatnonzero(to_firm), known)
        stands, zeros = (
            np.where(np.isnan(new) & (not is_turned), old, new) for new, old in zip(found, (stands, zeros), strict=True)
        )
    placed = stands[np.isfinite(stands)]
    limit = _APART + _DRIFT * float(np.abs(placed - placed[:1]).max(initial=0))
    places = stands[sights.setup] + level_lengths(sights.values) * np.exp(
        1j * (sights.values[:, HZ] + zeros[sights.setup])
    )
    names = {row: sights.target[row] for row in np.flatnonzero(doubtful).tolist()}
    return _later_spots(free, stands, limit), _later_spots(names, places, limit)


def twins(coordinates: Array, sigmas: Array, ranks: Array) -> dict[int, int]:
    """For each point that lies where one of a lower rank does, or an earlier one of its own, that point.

    The ranks are 0 for control, 1 for other points and 2 for details. Two details must be within a few centimetres, and
    others as far as their sigmas can tell.
    """
    found, placed = dict[int, int](), np.isfinite(coordinates[:, 0])
    reach = np.minimum(3 * np.nan_to_num(np.column_stack([np.hypot(*sigmas.T[:2]), sigmas[:, 2]])), _WIDEST)
    for rank in (2, 1, 0):
        hosts, rows = np.flatnonzero(placed & (ranks == rank)), np.flatnonzero(placed & (ranks >= max(rank, 1)))
        if not (len(hosts) and len(rows)):
            continue
        count = min(4, len(hosts))
        gaps, nearest = cKDTree(coordinates[hosts, :2]).query(coordinates[rows, :2], count)
        own, other = np.repeat(rows, count), hosts[nearest.ravel()]
        offsets = np.column_stack([gaps.ravel(), np.nan_to_num(np.abs(coordinates[own, 2] - coordinates[other, 2]))])
        allowance = np.hypot(reach[own], reach[other]) + np.array([0, _NEAR])
        near = (offsets <= _NEAR + (rank < 2) * allowance).all(axis=1)
        near &= (ranks[own] > rank) | (other < own)
        found |= dict(zip(own[near][::-1].tolist(), other[near][::-1].tolist(), strict=True))
    return dict(sorted(found.items()))
