"""Epochs from their free adjustments to their displacements: precisions, congruence, and the stable points."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from geocore.adjustment.testing import Comparison, OutlierTest
from geocore.arrays import Array, any_of, pick
from geocore.deformation.displacements import Displacements
from geocore.deformation.epoch import Epoch, aligned
from geocore.deformation.joint import Joint
from geocore.deformation.judging import Judge, Precisions, precisions
from geocore.deformation.pair import Pair
from geocore.deformation.searching import Searcher, among
from geocore.messages import GeocoreError

_STRAINED = 0.02  # of α, at which fixed coordinates are too far from the free network to be held


@dataclass(frozen=True)
class Deformation:
    """What moved from the first epoch to the last. Its own arrays follow `names`, the points of both."""

    epochs: Sequence[Epoch]  # as they were adjusted
    steps: list[Displacements]  # of each later epoch
    precisions: Precisions | None
    basis: str  # of the stable points: "named", "fixed" or "found"
    candidate_test: Comparison | None  # of all the named ones
    is_held: bool  # the stable points keep their fixed coordinates
    released: list[str]  # named or fixed points that did not stay
    rivals: list[str]  # points of which it cannot be told whether they or others moved
    unrest: int  # the first step that shows those, or else the released ones
    scale: float | None  # of the last epoch against the first, if that would bring more points to rest
    is_oriented: bool

    @property
    def last(self) -> Displacements:
        return self.steps[-1]

    @property
    def laid(self) -> list[Epoch]:
        """The epochs as they were compared, one on another."""
        return [self.last.pair.first, *(step.pair.second for step in self.steps)]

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


def compare(
    epochs: Sequence[Epoch],
    reference: Collection[str],
    test: OutlierTest,
    a_priori: bool = False,
    free_scale: bool = False,
) -> Deformation:
    """With `a_priori`, the sigmas of the displacements are not scaled by the pooled variance; the tests always are."""
    agreement = precisions(epochs, test.alpha / 2)  # a further test, beside that of the stable points
    factors = agreement.factors if agreement else [1.0] * len(epochs)
    if unknown := [name for name in reference if not any(name in one.index for one in epochs)]:
        raise GeocoreError("error.unknown_names", names=unknown)
    base = min(epochs, key=_claim)
    laid = [one if one is base else aligned(one, base, Pair(base, one).names) for one in epochs]
    judge = Judge.of([one.scaled(factor) for one, factor in zip(laid, factors, strict=True)], test)
    searcher = Searcher(laid[0].scaled(factors[0]), judge, reference, len(epochs) - 1, free_scale)
    found = list(map(searcher.search, laid[1:], factors[1:]))

    pairs = [one.joint.pair for one in found]
    unstable = {name for one in found for name in pick(one.joint.pair.names, ~one.joint.stable)}
    meant = list(
        dict.fromkeys(reference or (name for one in pairs for name in pick(one.names, any_of(np.isfinite(one.fixed)))))
    )
    released, basis = [name for name in meant if name in unstable], "named" if reference else "found"
    if meant and not (reference or released) and all(one.conditions(among(one, meant)) > 0 for one in pairs):
        unstable, basis = {name for one in pairs for name in one.names}.difference(meant), "fixed"
    joints = [_sharing(one.joint, ~among(one.joint.pair, unstable)) for one in found]
    held = _held(joints, judge) if basis != "found" else None

    unit_sigma = 1.0 if a_priori and all(one.has_sigmas for one in epochs) else float(np.sqrt(judge.variance))
    tests = [judge.whole(one.omega, one.conditions, 1 / len(joints)) for one in joints]
    steps = [
        Displacements(shown, judge, one.alphas, unit_sigma, one.quadratic_form, own)
        for one, own, shown in zip(found, tests, held or joints, strict=True)
    ]
    rivals = list(dict.fromkeys(name for one in found for name in one.rivals))
    shows = [
        bool(one.rivals) if rivals else not one.joint.stable[among(one.joint.pair, released)].all() for one in found
    ]
    return Deformation(
        epochs,
        steps,
        agreement,
        basis,
        found[-1].candidate_test,
        is_held=held is not None,
        released=released,
        rivals=rivals,
        unrest=int(np.argmax(shows)),
        scale=searcher.scale_that_explains(found[-1]),
        is_oriented=base.is_oriented,
    )


def _claim(epoch: Epoch) -> tuple[bool, bool, int]:
    """To be the one on which the others are laid. A levelling has no plan to lay them on."""
    free = epoch.solution.setup.defect.names if epoch.solution else ()
    return bool(np.isnan(epoch.coordinates[:, 0]).all()), not epoch.is_oriented, len(free)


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
