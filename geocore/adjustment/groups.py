"""Blunders that hide each other.

Two blunders inflate m0 so much that neither stands out from it. A group is therefore tested as a whole, against the
scatter of the rest, and α is shared among all groups that could have been chosen.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from math import expm1, lgamma, log, sqrt

import numpy as np

from geocore.adjustment.distributions import chi2_tail, f_tail
from geocore.adjustment.engine import Testable
from geocore.adjustment.testing import Misfits
from geocore.arrays import Array, chunks

_CANDIDATES = {1: 20, 2: 20, 3: 12}  # for each size of group, how many of the worst items are combined
_SHARES = {1: 0.1, 2: 0.75}  # of α, by size. The outlier test looks for single ones, and larger groups share the rest
AS_LIKELY = 6  # a difference in χ² that makes one explanation twenty times likelier than another
_BEYOND_CHANCE = 40  # items; a robust fit does not reject so many by accident


@dataclass(frozen=True)
class Biases:
    """The normal equations of a blunder in each item: an observation, or a point's coordinates."""

    right: Array  # P·v, one row for each item
    normals: Callable[[Array], Array]  # P·Qvv·P among these items
    ranking: Array  # what each would explain alone; NaN if nothing controls it
    omega: float
    dof: int
    floor: float  # the least standard deviation of unit weight to believe

    @classmethod
    def of(cls, adjustment: Testable, misfits: Misfits, floor: float) -> "Biases":
        """One item for each misfit."""
        count = len(adjustment.weighted_residuals)
        rows = np.arange(count).reshape(len(misfits.rank), -1)

        def normals(items: Array) -> Array:
            chosen, blocks = rows[items].ravel(), []
            for part in chunks(len(chosen), 1_000_000 // count):
                unit = np.zeros((count, len(chosen[part])))
                unit[chosen[part], np.arange(unit.shape[1])] = 1
                blocks.append(adjustment.bias_coupling(unit)[chosen])
            return np.hstack(blocks)

        ranking = np.where(misfits.rank == rows.shape[1], misfits.omega, np.nan)
        return cls(adjustment.weighted_residuals[rows], normals, ranking, adjustment.omega, adjustment.dof, floor)

    def rivals(self, item: int, sigma: float | None = None) -> list[int]:
        """Those in which the item's blunder may lie as well, such as the opposite corner of a tilted plane.

        They are judged by `sigma`, or else by the scatter of the rest, which says little if the rest is small.
        """
        own, width = self.ranking[item], self.right.shape[1]
        dof = max(self.dof - width, 1)
        rest = max(self.omega - own, dof * self.floor**2)
        margin = AS_LIKELY * sigma**2 if sigma else rest * expm1(AS_LIKELY / dof)
        near = np.flatnonzero(self.ranking >= own - margin)
        near = near[near != item]
        if not len(near):
            return []
        items = np.append(item, near[np.argsort(-self.ranking[near], kind="stable")[: _CANDIDATES[1]]])
        normals, at = self.normals(items).reshape(len(items), width, len(items), width), np.arange(1, len(items))
        # A second blunder of the same size is no rival: most of a rival's misfit comes from the item's.
        induced = normals[1:, :, 0] @ np.linalg.solve(normals[0, :, 0], self.right[item])
        shares = (induced * np.linalg.solve(normals[at, :, at], induced[..., None])[..., 0]).sum(axis=1)
        return sorted(items[1:][shares > self.ranking[items[1:]] / 2].tolist())

    def rival_rows(self, used: Array, row: int, sigma: float | None = None) -> list[int]:
        """The same among all rows, of which the `used` ones are the items."""
        return np.flatnonzero(used)[self.rivals(int(used[:row].sum()), sigma)].tolist()


@dataclass(frozen=True)
class Group:
    items: tuple[int, ...]
    chance: float  # that clean data have a group of this size which stands out as much
    scatter: float  # m0 of the rest
    rivals: tuple[int, ...] = ()  # each would explain a single blunder nearly as well


def find_group(
    biases: Biases, alpha: float, proposed: Array | None = None, sigma0: float | None = None
) -> Group | None:
    """The group that is beyond chance, if there is one. A larger group must earn its further members.

    All groups of up to three are tried, and the items `proposed` by a robust fit. With `sigma0`, they are held against
    that instead of the scatter of the rest, which must then agree with it.
    """
    if not biases.omega:
        return None
    if proposed is not None and len(proposed) > _BEYOND_CHANCE:
        return Group(tuple(proposed.tolist()), 0.0, np.nan)
    trials = list(_best_of_each_size(biases))
    if proposed is not None and len(proposed):
        trials += _best(biases, proposed, np.arange(len(proposed))[None], biases.normals(proposed))
    if sigma0:  # any data agree with σ0 once most of their redundancy is set aside
        trials = [(items, gain) for items, gain in trials if 2 * len(items) * biases.right.shape[1] <= biases.dof]
    groups = [_judged(biases, items, gain, sigma0) for items, gain in trials]
    beyond = [
        group for group in groups if group.chance < alpha * _SHARES.get(len(group.items), 1 - sum(_SHARES.values()))
    ]
    if not beyond:
        return None
    best, *larger = sorted(beyond, key=lambda group: (len(group.items), group.chance))
    for group in larger:
        if _adds_to(best, group, biases, alpha * _SHARES[1], sigma0):
            best = group
    # One blunder carries any companion over the limit with it.
    for part in sorted(groups, key=lambda group: -len(group.items)):
        if (
            part.chance < alpha
            and set(part.items) < set(best.items)
            and not _adds_to(part, best, biases, alpha, sigma0)
        ):
            best = part
    rest = biases.dof - len(best.items) * biases.right.shape[1]
    if sigma0 and chi2_tail(rest * (best.scatter / sigma0) ** 2, rest) < alpha / 10:
        return None  # the sigmas are too small for all, and nobody in particular is to blame
    if sigma0 and len(best.items) == 1:
        near = np.flatnonzero(biases.ranking > biases.ranking[best.items[0]] - AS_LIKELY * sigma0**2)
        return replace(best, rivals=tuple(item for item in near.tolist() if item not in best.items))
    return best


def can_search(biases: Biases) -> bool:
    """Whether the rest could still judge a group of two."""
    return int(np.isfinite(biases.ranking).sum()) > 2 and biases.dof >= 2 * biases.right.shape[1] + 1


def _best_of_each_size(biases: Biases) -> Iterator[tuple[Array, float]]:
    controlled = np.flatnonzero(np.isfinite(biases.ranking))
    worst = controlled[np.argsort(-biases.ranking[controlled], kind="stable")[: _CANDIDATES[1]]]
    if not len(worst):
        return
    normals = biases.normals(worst)
    for size, count in _CANDIDATES.items():
        if size <= len(worst):
            yield from _best(biases, worst, np.array(list(combinations(range(len(worst[:count])), size))), normals)


def _best(biases: Biases, items: Array, subsets: Array, normals: Array) -> list[tuple[Array, float]]:
    """Of these subsets of `items`, the one that explains most, if the rest could do without any."""
    width = biases.right.shape[1]
    if biases.dof - subsets.shape[1] * width < 1 or not np.isfinite(biases.ranking[items]).all():
        return []
    scale = np.sqrt(np.diag(normals))
    rows = (subsets[..., None] * width + np.arange(width)).reshape(len(subsets), -1)
    values, axes = np.linalg.eigh((normals / np.outer(scale, scale))[rows[:, :, None], rows[:, None, :]])
    if not (possible := values[:, 0] > 1e-6).any():
        return []
    along = (axes.mT @ (biases.right[items].ravel() / scale)[rows][..., None])[..., 0]
    gains = (along[possible] ** 2 / values[possible]).sum(axis=1)
    return [(items[subsets[possible][gains.argmax()]], float(gains.max()))]


def _log_choices(count: int, size: int) -> float:
    return lgamma(count + 1) - lgamma(size + 1) - lgamma(count - size + 1)


def _tail(gain: float, rank: int, scatter: float, dof: int, sigma0: float | None) -> float:
    if sigma0:
        return chi2_tail(gain / sigma0**2, rank)
    return f_tail(gain / rank / scatter**2, rank, dof)


def _judged(biases: Biases, items: Array, gain: float, sigma0: float | None) -> Group:
    rank = len(items) * biases.right.shape[1]
    rest = max(biases.omega - gain, 1e-12 * biases.omega)
    scatter = max(sqrt(rest / (biases.dof - rank)), biases.floor)
    tail = max(_tail(gain, rank, scatter, biases.dof - rank, sigma0), 1e-300)
    choices = _log_choices(int(np.isfinite(biases.ranking).sum()), len(items))
    return Group(tuple(sorted(items.tolist())), float(np.exp(min(log(tail) + choices, 0))), scatter)


def _adds_to(smaller: Group, larger: Group, biases: Biases, alpha: float, sigma0: float | None) -> bool:
    """Whether the further members stand out, too, once the smaller group is set aside."""
    width, more = biases.right.shape[1], len(larger.items) - len(smaller.items)
    if not more:
        return False
    dofs = [biases.dof - len(group.items) * width for group in (smaller, larger)]
    gain = smaller.scatter**2 * dofs[0] - larger.scatter**2 * dofs[1]
    tail = max(_tail(gain, more * width, larger.scatter, dofs[1], sigma0), 1e-300)
    return log(tail) + _log_choices(len(biases.ranking), more) < log(alpha)
