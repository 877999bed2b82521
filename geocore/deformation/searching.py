"""The stable points of each later epoch against the first, and whether a scale would explain the rest."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from geocore.adjustment.testing import Comparison
from geocore.arrays import Array, pick
from geocore.deformation.epoch import Epoch, aligned
from geocore.deformation.joint import Joint
from geocore.deformation.judging import Judge
from geocore.deformation.pair import Pair
from geocore.deformation.stable import Search
from geocore.messages import GeocoreError


def among(pair: Pair, names: Collection[str]) -> Array:
    wanted = set(names)
    return np.array([name in wanted for name in pair.names], dtype=bool)


@dataclass(frozen=True)
class Found:
    alphas: Array  # of each point's test
    quadratic_form: float  # of all common points
    candidate_test: Comparison | None
    joint: Joint
    rivals: list[str]


@dataclass(frozen=True)
class Searcher:
    first: Epoch
    judge: Judge
    reference: Collection[str]
    count: int  # of the later epochs, which share α
    free_scale: bool

    def search(self, later: Epoch, factor: float) -> Found:
        """If large movements had turned the later epoch, it is laid on the stable points and searched again."""
        found = self._search(later.scaled(factor), self.free_scale)
        again = aligned(later, self.first, pick(found.joint.pair.names, found.joint.stable))
        return found if again is later else self._search(again.scaled(factor), self.free_scale)

    def _has_scale(self, later: Epoch) -> bool:
        own = [one.solution for one in (self.first, later)]
        return all(one and one.problem.observed[:, 0].any() and "scale" not in one.setup.defect.names for one in own)

    def _search(self, later: Epoch, free_scale: bool) -> Found:
        pair = Pair(self.first, later.with_free_scale() if free_scale and self._has_scale(later) else later)
        every, test, reference = np.ones(len(pair), dtype=bool), self.judge.test, self.reference
        if not len(pair) or pair.conditions(every) < 1:
            raise GeocoreError("error.few_common", count=len(pair))
        candidates, whole = among(pair, reference) if reference else every, Joint(pair, every)
        if pair.conditions(candidates) < 0 or not candidates.any():
            raise GeocoreError("error.few_references", names=list(reference))
        named, alphas = (
            Joint(pair, candidates) if reference else whole,
            np.full(len(pair), test.single_alpha(self.count * len(pair))),
        )
        own = self.judge.whole(named.omega, named.conditions, 1 / self.count) if reference else None
        if own and own.significant:  # one of these few is then known to have moved
            alphas[candidates] = test.single_alpha(int(candidates.sum()))
        stable = Search(pair, self.judge, candidates, alphas).run(named)
        doubtful = np.any([one != stable.joint.stable for one in stable.rivals], axis=0) & every
        return Found(alphas, whole.omega, own, stable.joint, pick(pair.names, doubtful))

    def _rank(self, joint: Joint) -> tuple[bool, int]:
        test = self.judge.whole(joint.omega, joint.conditions)
        return test is not None and not test.significant, int(joint.stable.sum())

    def scale_that_explains(self, found: Found) -> float | None:
        """Two instruments, or two days' air, rarely have quite the same scale."""
        pair, (is_at_rest, count) = found.joint.pair, self._rank(found.joint)
        everyone = int(among(pair, self.reference).sum()) if self.reference else len(pair)
        if self.free_scale or not self._has_scale(pair.second) or (is_at_rest and count == everyone):
            return None
        try:
            freed = self._search(pair.second, True).joint
        except GeocoreError:
            return None
        if not self._rank(freed)[0] or self._rank(freed) <= (is_at_rest, count):
            return None
        tied = Joint(pair, freed.stable)
        if not (gain := self.judge.whole(tied.omega - freed.omega, 1, 0.2)) or not gain.significant:
            return None
        rows = pair.coordinates_of(freed.stable)
        design = np.column_stack([pair.motions, pair.second.stretching()[pair.columns[1]]])
        return float(np.linalg.lstsq(design[rows], pair.differences[rows])[0][-1])
