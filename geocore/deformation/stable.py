"""The largest group of points that are at rest among themselves.

Taking out the worst point again and again would not find it: inside a block that moved, no point stands out. So it
starts from the change of datum that the most points agree with, and only then tests point by point.
"""

from dataclasses import dataclass
from math import ceil

import numpy as np

from geocore.adjustment.distributions import chi2_critical
from geocore.arrays import Array
from geocore.deformation.joint import Joint
from geocore.deformation.judging import Judge
from geocore.deformation.pair import Pair

_TRIALS, _SCORED = 300, 400  # changes of datum, and the points against which each is held
_FEW, _SMALL = 6, 150  # points, of which each is left out in turn; and which are released one by one
_ROUNDS = 8  # in a large network
_GROSS = 0.1  # of α, at which a group is no candidate


@dataclass(frozen=True)
class Stable:
    joint: Joint
    rivals: list[Array]  # other groups as large, which are at rest as well


@dataclass(frozen=True)
class Search:
    pair: Pair
    judge: Judge
    candidates: Array
    alphas: Array  # of each point's test

    def run(self, whole: Joint) -> Stable:
        """`whole` shares all the candidates."""
        if not self._fails(whole, 1.0) and not self._excess(whole)[whole.stable].max() > 1:
            return Stable(whole, [])
        count, starts = int(self.candidates.sum()), self._agreeing()
        if count <= _FEW:
            starts += [self.candidates & (np.arange(len(self.pair)) != one) for one in np.flatnonzero(self.candidates)]
        distinct = {one.tobytes(): one for one in starts if self._can_carry(one) and (one != whole.stable).any()}
        found = [self._settled(Joint(self.pair, one)) for one in distinct.values()]
        if len(self.pair) <= _SMALL or len(distinct) < len(starts):
            found.append(self._settled(whole))
        ranks = [(not self._fails(one, _GROSS), int(one.stable.sum())) for one in found]
        best, *rest = sorted(
            (one for one, rank in zip(found, ranks, strict=True) if rank == max(ranks)), key=lambda one: one.omega
        )
        # Of two groups that both pass, the one that fits far worse is no rival.
        close = (one.stable for one in rest if one.omega - best.omega < 6 * self.judge.variance)
        return Stable(best, list({one.tobytes(): one for one in close if (one != best.stable).any()}.values()))

    def _can_carry(self, group: Array) -> bool:
        """A group without a condition would be at rest whatever had happened."""
        return self.pair.conditions(group) >= (1 if self.pair.motions.shape[1] else 0)

    def _fails(self, joint: Joint, share: float) -> bool:
        whole = self.judge.whole(joint.omega, joint.conditions, share)
        return whole is not None and whole.significant

    def _excess(self, joint: Joint) -> Array:
        tested = self.judge.each(joint.shifts, self.alphas)
        return np.nan_to_num(tested.statistic / tested.limits)

    def _settled(self, joint: Joint) -> Joint:
        """Members that moved go out, and others that did not come in, each only once."""
        is_small, may_enter = len(self.pair) <= _SMALL, self.candidates.copy()
        for _ in range(3 * len(self.pair) if is_small else _ROUNDS):
            excess = self._excess(joint)
            worst = (excess * joint.stable).max()
            if worst > 1:
                # The neighbours of a point that moved seem to have moved too, but by far less.
                leaving = joint.stable & (excess >= (worst if is_small else max(worst / 3, 1)))
                if is_small:
                    leaving &= np.cumsum(leaving) == 1
                if not self._can_carry(joint.stable & ~leaving):
                    break
                joint = Joint(self.pair, joint.stable & ~leaving)
                continue
            if not (entering := may_enter & ~joint.stable & (excess <= 1)).any():
                break
            may_enter &= ~entering
            wider = Joint(self.pair, joint.stable | entering)
            if (
                self._fails(wider, _GROSS)
                and not self._fails(joint, _GROSS)
                and not self._excess(wider)[wider.stable].max() > 1
            ):
                break  # such as the rim of a bowl of subsidence, where no single point shows it
            joint = wider
        return joint

    def _agreeing(self) -> list[Array]:
        """Groups that one change of datum brings to rest, the best first."""
        pair, rng = self.pair, np.random.default_rng(0)
        mask, defect = pair.mask[self.candidates], pair.motions.shape[1]
        whole = np.zeros((len(pair), 3, defect + 1))
        whole[pair.mask] = np.column_stack([pair.motions, pair.differences])
        own = pair.cofactors[self.candidates] * (mask[:, None] & mask[:, :, None])
        floor = 0.05 * np.median(np.einsum("nii->ni", own)[mask]) + 1e-30
        covariances = self.judge.variance * (own + floor * np.eye(3))
        whitened = np.linalg.solve(np.linalg.cholesky(covariances), whole[self.candidates])
        design, values, sizes = whitened[..., :-1], whitened[..., -1], mask.sum(axis=1)
        limits = np.array([1.0, *(chi2_critical(0.005, size) for size in (1, 2, 3))])[sizes]

        def misfits(changes: Array, rows: Array | slice) -> Array:
            return ((values[rows, :, None] - design[rows] @ changes.T) ** 2).sum(axis=1).T / limits[rows]

        def fitted(rows: Array) -> Array:
            """To each row's points."""
            inverse = np.linalg.pinv(design[rows].reshape(len(rows), 3 * rows.shape[1], defect))
            return (inverse @ values[rows].reshape(len(rows), -1, 1))[..., 0]

        fullest = np.flatnonzero(sizes == sizes.max())
        changes = fitted(rng.choice(fullest, (_TRIALS, max(ceil(defect / sizes.max()) + (defect > 5), 1))))
        costs = np.minimum(misfits(changes, rng.permutation(len(mask))[:_SCORED]), 2).sum(axis=1)
        groups: dict[bytes, Array] = {}
        for trial in np.argsort(costs)[: 40 if len(pair) <= _SMALL else 1].tolist():
            near = misfits(changes[trial, None], slice(None))[0] < 2
            for _ in range(3):
                if near.any():
                    near = misfits(fitted(np.flatnonzero(near)[None]), slice(None))[0] < 1
            group = self.candidates.copy()
            group[self.candidates] = near
            groups.setdefault(group.tobytes(), group)
        return list(groups.values())[:3]
