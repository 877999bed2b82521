"""Both epochs of a pair in one adjustment, in which the stable points are shared.

Every common coordinate has a displacement among the unknowns, and a very heavy observation ties those of stable
points to zero. So one sparse factor gives the displacements of the others and a test of each stable point. Since
either epoch by itself has no residuals here, vᵀPv is the rise that the sharing causes.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from geocore.adjustment.engine import Datum
from geocore.adjustment.sparse import SparseSolver
from geocore.arrays import Array
from geocore.deformation.pair import Pair

_TIE = 1e7  # times a coordinate's own weight
_UNSEEN = 1e-6  # of that weight: a movement that the other stable points cannot show
_HAIR = 1e-9  # of its root, to give the factor a place for the terms between a point's coordinates


@dataclass(frozen=True)
class Shifts:
    """Of each common point against the stable ones, or the other stable ones. Zero where it has no coordinate."""

    values: Array
    cofactors: Array
    omega: Array  # what each explains
    rank: Array  # the components that can be seen


def _rows(columns: Array, values: Array, width: int, rows: Array | None = None) -> Any:
    rows = np.arange(len(columns)) if rows is None else rows
    places = rows.astype(np.int32), columns.astype(np.int32)
    return sparse.csr_array((values, places), shape=(rows.max(initial=-1) + 1, width))


class Joint:
    """With `holding`, stable points keep the coordinates at which both sources hold them."""

    def __init__(self, pair: Pair, stable: Array, holding: bool = False) -> None:
        self.pair, self.stable, self.conditions = pair, stable, pair.conditions(stable)
        first, second, (own, other) = pair.first.design, pair.second.design.tocsc(), pair.columns
        others = np.setdiff1d(np.arange(second.shape[1]), other)
        common, rest = second[:, other], second[:, others[_solved_for(pair.idle_motions[1][others])]]
        self._roots = np.sqrt((common * common).sum(axis=0))
        count, width, tied = len(own), first.shape[1], np.flatnonzero(pair.coordinates_of(stable))
        held = tied[np.isfinite(pair.fixed[pair.mask][tied])] if holding else tied[:0]
        weights = np.sqrt(_TIE) * self._roots
        given = pair.first.offsets(pair.points, pair.fixed - pair.first.coordinates[pair.points])[pair.mask]
        design = sparse.block_array(
            [
                [first, None, None],
                [common @ _rows(own, np.ones(count), width), rest, common],
                [_rows(own[held], weights[held], width), None, None],
                [None, None, _rows(tied, weights[tied], count)],
                [None, None, _rows(np.arange(count), _HAIR * self._roots, count, np.nonzero(pair.mask)[0])],
            ],
            format="csc",
        )
        known = np.concatenate([np.zeros(first.shape[0]), common @ pair.differences, (weights * given)[held]])
        observed = np.pad(known, (0, design.shape[0] - len(known)))

        motions = _unopposed(pair.idle_motions[0], own[held])
        self.held_conditions = len(held) - pair.idle_motions[0].shape[1] + motions.shape[1]
        design = design[:, np.append(_solved_for(motions), np.arange(width, design.shape[1]))].tocsr()
        self._solver = SparseSolver(design)
        self._solver.verify()
        self._unknowns = self._solver.least_squares(observed)
        self._unknowns += self._solver.least_squares(observed - design @ self._unknowns)
        self.omega = float(((design @ self._unknowns - observed) ** 2).sum())

    @cached_property
    def shifts(self) -> Shifts:
        """A tie is taken off its point's weight again, which leaves what the survey says of that point."""
        mask, total = self.pair.mask, len(self._unknowns)
        axes, count = np.flatnonzero(mask.any(axis=0)), int(mask.sum())
        own, identity = mask[:, axes], np.eye(len(axes))
        functions = _rows(total - count + np.arange(count), self._roots, total, np.flatnonzero(own))
        functions.resize((own.size, total))
        weights = np.linalg.inv(self._solver.propagate(functions, len(axes)) + identity * ~own[:, None])
        pulls = (weights @ (functions @ self._unknowns).reshape(*own.shape, 1))[..., 0]
        weights -= identity * (~own + _TIE * (own & self.stable[:, None]))[:, None]
        sizes, directions = np.linalg.eigh(weights)
        seen = sizes > np.where(self.stable, _UNSEEN, 1e-13)[:, None]
        inverse = directions / np.where(seen, sizes, np.inf)[:, None] @ directions.mT
        scaled = (inverse @ pulls[..., None])[..., 0]

        roots = np.full(mask.shape, np.inf)
        roots[mask] = self._roots
        values, cofactors = np.zeros(mask.shape), np.zeros((*mask.shape, 3))
        values[:, axes], cofactors[:, axes[:, None], axes] = scaled, inverse
        cofactors /= roots[:, None] * roots[:, :, None]
        return Shifts(values / roots, cofactors, (scaled * pulls).sum(axis=1), seen.sum(axis=1))


def _solved_for(motions: Array) -> Array:
    return Datum(motions, np.ones(len(motions), dtype=bool)).solved_for()


def _unopposed(motions: Array, held: Array) -> Array:
    if not (len(held) and motions.shape[1]):
        return motions
    _, sizes, axes = np.linalg.svd(np.linalg.qr(motions[held], mode="r"))
    return motions @ axes[(sizes > 1e-7).sum() :].T
