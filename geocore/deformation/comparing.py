"""Epochs from their free adjustments to their displacements: precisions, congruence, and the stable points."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from geocore.adjustment.testing import Comparison, OutlierTest
from geocore.arrays import Array, any_of, pick
from geocore.deformation.displacements import Displacements
from geocore.deformation.epoch import Epoch, aligned
from geocore.deformation.joint import Joint
from geocore.deformation.judging import Judge, own_factors, precisions
from geocore.deformation.pair import Pair
from geocore.deformation.stable import Search
from geocore.messages import GeocoreError

_STRAINED = 0.02  # of α, at which fixed coordinates are too far from the free network to be held


@dataclass(frozen=True)
class Deformation:
    """What moved from the first epoch to the last. Its own arrays follow `names`, the points of both."""

    epochs: Sequence[Epoch]  # as they were adjusted
    steps: list[Displacements]  # of each later epoch
    precisions: Comparison | None  # if they differ, each epoch's sigmas are scaled by its own m0
    basis: str  # of the stable points: "named", "fixed" or "found"
    candidate_test: Comparison | None  # of all the named ones
    released: list[str]  # named or fixed points that did not stay
    rivals: list[str]  # points of which it cannot be told whether they or others moved
    is_held: bool  # the stable points keep their fixed coordinates

    @property
    def last(self) -> Displacements:
        return self.steps[-1]

    @property
    def names(self) -> list[str]:
        return self.last.names

    @property
    def congruent(self) -> bool:
        return not self.last.congruence.significant

    @property
    def statistic(self) -> float:
        return self.last.congruence.statistic

    @property
    def critical(self) -> float:
        return self.last.congruence.critical

    @property
    def displacements(self) -> Array:
        return self.last.displacements

    @property
    def sigmas(self) -> Array:
        return self.last.sigmas

    @property
    def moved(self) -> list[str]:
        return pick(self.names, self.last.moved)

    @property
    def stable(self) -> list[str]:
        return pick(self.names, self.last.stable)


@dataclass(frozen=True)
class _Found:
    """For one pair."""

    alphas: Array
    quadratic_form: float
    candidate_test: Comparison | None
    joint: Joint
    rivals: list[str]


def compare(
    epochs: Sequence[Epoch], reference: Collection[str], test: OutlierTest, a_priori: bool = False
) -> Deformation:
    """With `a_priori`, the sigmas of the displacements are not scaled by the pooled variance; the tests always are."""
    agreement, base = precisions(epochs, test.alpha), min(epochs, key=lambda one: one.motions.shape[1])
    factors = own_factors(epochs) if agreement and agreement.significant else [1.0] * len(epochs)
    if unknown := [name for name in reference if not any(name in one.index for one in epochs)]:
        raise GeocoreError("error.unknown_names", names=unknown)
    laid = [one if one is base else aligned(one, base, Pair(base, one).names) for one in epochs]
    judge = Judge.of([one.scaled(factor) for one, factor in zip(laid, factors, strict=True)], test)
    first = laid[0].scaled(factors[0])
    found = [_search(first, one, factor, judge, reference) for one, factor in zip(laid[1:], factors[1:], strict=True)]

    unstable = {name for one in found for name in pick(one.joint.pair.names, ~one.joint.stable)}
    fixed = [pick(one.joint.pair.names, any_of(np.isfinite(one.joint.pair.fixed))) for one in found]
    meant = list(dict.fromkeys(reference or (name for names in fixed for name in names)))
    common = {name for one in found for name in one.joint.pair.names}
    released, basis = [name for name in meant if name in unstable], "named" if reference else "found"
    if not (reference or released) and all(
        one.joint.pair.conditions(_among(one.joint.pair, meant)) > 0 for one in found
    ):
        unstable, basis = common.difference(meant), "fixed"
    joints = [_sharing(one.joint, ~_among(one.joint.pair, unstable)) for one in found]
    held = _held(joints, judge) if basis != "found" else None

    share = 1 / len(found)  # of α, for the test of the stable points in each pair
    unit_sigma = 1.0 if a_priori and all(one.has_sigmas for one in epochs) else float(np.sqrt(judge.variance))
    steps = [
        Displacements(
            shown, judge, one.alphas, unit_sigma, one.quadratic_form, judge.whole(free.omega, free.conditions, share)
        )
        for one, free, shown in zip(found, joints, held or joints, strict=True)
    ]
    rivals = list(dict.fromkeys(name for one in found for name in one.rivals))
    return Deformation(epochs, steps, agreement, basis, found[-1].candidate_test, released, rivals, held is not None)


def _among(pair: Pair, names: Collection[str]) -> Array:
    wanted = set(names)
    return np.array([name in wanted for name in pair.names], dtype=bool)


def _search(first: Epoch, later: Epoch, factor: float, judge: Judge, reference: Collection[str]) -> _Found:
    """If large movements had turned the later epoch, it is laid on the stable points, and the search is made again."""
    found = _search_pair(Pair(first, later.scaled(factor)), judge, reference)
    if (again := aligned(later, first, pick(found.joint.pair.names, found.joint.stable))) is later:
        return found
    return _search_pair(Pair(first, again.scaled(factor)), judge, reference)


def _search_pair(pair: Pair, judge: Judge, reference: Collection[str]) -> _Found:
    every = np.ones(len(pair), dtype=bool)
    if not pair.is_tied or pair.conditions(every) < 1:
        raise GeocoreError("error.few_common", count=len(pair))
    candidates, whole = _among(pair, reference) if reference else every, Joint(pair, every)
    if pair.conditions(candidates) < 0 or not candidates.any():
        raise GeocoreError("error.few_references", names=list(reference))
    named, alphas = (
        Joint(pair, candidates) if reference else whole,
        np.full(len(pair), judge.test.single_alpha(len(pair))),
    )
    test = judge.whole(named.omega, named.conditions) if reference else None
    if test and test.significant:  # one of these few is then known to have moved
        alphas[candidates] = judge.test.single_alpha(int(candidates.sum()))
    stable = Search(pair, judge, candidates, alphas).run(named)
    doubtful = np.any([one != stable.joint.stable for one in stable.rivals], axis=0) & every
    return _Found(alphas, whole.omega, test, stable.joint, pick(pair.names, doubtful))


def _sharing(joint: Joint, stable: Array) -> Joint:
    if (stable == joint.stable).all():
        return joint
    if joint.pair.conditions(stable) < 0:
        raise GeocoreError("error.none_stays")
    return Joint(joint.pair, stable)


def _held(joints: list[Joint], judge: Judge) -> list[Joint] | None:
    """Coordinates that do not fit would bend epochs of different designs differently."""
    if not all(np.isfinite(one.pair.fixed[one.stable]).any() for one in joints):
        return None
    held = [Joint(one.pair, one.stable, holding=True) for one in joints]
    strains = [
        judge.whole(one.omega - free.omega, one.held_conditions, _STRAINED)
        for one, free in zip(held, joints, strict=True)
    ]
    return held if all(strain and not strain.significant for strain in strains) else None
