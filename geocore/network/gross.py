"""Blunders so large that they bend the network, or keep it from converging.

The tests rest on equations that are linear about the solution, and fail there. So the likeliest culprits are left out
in turn, and the network is computed anew without each, from its approximate coordinates on.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

import numpy as np

from geocore.adjustment.groups import AS_LIKELY
from geocore.adjustment.snooping import snoop
from geocore.adjustment.testing import OutlierTest, observation_misfits
from geocore.arrays import Array, any_of
from geocore.messages import GeocoreError
from geocore.network.blame import Blame, real_rivals
from geocore.network.control import Part, control_parts, examine_control
from geocore.network.faults import DivergenceError
from geocore.network.problem import PARTS, Problem
from geocore.network.solving import Setup, Solution, set_up, solve

Culprit = int | Part
_WORK, _WIDEST = 2000, 3  # so many rows, divided by the network's, is how many of each ranking are tried
_ALWAYS_SCREENED, _MOST_SCREENED = 60, 200  # rows
_FEW, _MOST_ROUNDS = 3, 8
_BENDING = 0.3  # sigmas by which a blunder's square may show in the equations


@dataclass(frozen=True)
class Attempt:
    solution: Solution  # only the first step, if the iteration fails
    divergence: DivergenceError | None

    @classmethod
    def of(cls, problem: Problem) -> "Attempt":
        setup = set_up(problem)
        try:
            return cls(solve(setup), None)
        except DivergenceError as error:
            with suppress(GeocoreError):
                return cls(setup.first_step(), error)
            raise

    @property
    def omega(self) -> float:
        return self.solution.adjustment.omega

    def bending(self, blunders: Array) -> Array:
        """For each of the network's rows, whether a blunder of this size is gross."""
        solution, setup = self.solution, self.solution.setup
        sizes = np.nan_to_num(np.abs(blunders))
        in_sigmas, shares = sizes / solution.sigmas, sizes * solution.by_row(setup.levers / setup.lengths, 0.0)
        return (in_sigmas > 10) & (in_sigmas * shares > _BENDING)

    @cached_property
    def is_bent(self) -> bool:
        if self.divergence:
            return True
        if self.solution.problem.network.is_linear:
            return False
        misfits = observation_misfits(self.solution.adjustment)
        standing_out = misfits.omega > max(100, misfits.omega.max() / 2)
        return bool(self.bending(self.solution.by_row(np.where(standing_out, misfits.blunder, 0))).any())


def find_gross(first: Attempt, test: OutlierTest) -> tuple[list[Blame], Solution] | None:
    """The gross blunders, and the solution without them. None if no few of them account for it."""
    _refuse_mirror_image(first)
    blames, current = _many_at_once(first, test)
    for _ in range(min(_MOST_ROUNDS, max(1, first.solution.adjustment.dof // 2))):
        if not current.is_bent or (found := _Round(current, test).worst()) is None:
            break
        blames.append(found[0])
        current = found[1]
    return None if current.is_bent else (blames, current.solution)


def _refuse_mirror_image(first: Attempt) -> None:
    problem = first.solution.problem
    try:
        mirrored = Attempt.of(replace(problem, network=replace(problem.network, sense=-problem.network.sense)))
    except GeocoreError:
        return
    if not mirrored.is_bent and mirrored.omega < first.omega / 100 and mirrored.solution.adjustment.dof > 1:
        raise GeocoreError("error.mirrored_network")


def _many_at_once(first: Attempt, test: OutlierTest) -> tuple[list[Blame], Attempt]:
    """In a strong network the approximate coordinates are right, and the equations about them find many blunders."""
    setup = first.solution.setup
    is_far = setup.distortions > 0.002
    if not _FEW < is_far.sum() < first.solution.adjustment.dof / 5:
        return [], first
    with suppress(GeocoreError):
        linear = setup.first_step()
        control, worst = examine_control(linear, test), observation_misfits(linear.adjustment).omega.max()
        removals = (
            snoop(linear.adjustment, test, int(is_far.sum())) if not control or control.explained.max() < worst else []
        )
        found = list(takewhile(lambda one: is_far[one.index] and not one.twins, removals))
        rows, network = setup.rows[[one.index for one in found]], setup.problem.network
        # Where many of them meet in one point, that point may be what is wrong.
        if len(found) > _FEW and np.bincount([*network.start[rows], *network.end[rows]]).max() <= len(found) / 2:
            blames = [
                Blame(int(setup.rows[one.index]), None, one.blunder, one.statistic, one.critical) for one in found
            ]
            return blames, Attempt.of(setup.problem.without(rows))
    return [], first


def _ranked(solution: Solution, count: int) -> list[int]:
    misfits, network = observation_misfits(solution.adjustment), solution.problem.network
    order = np.argsort(-misfits.omega, kind="stable")
    rows = solution.rows[order[misfits.rank[order] > 0]]
    return list(dict.fromkeys(network.item[rows[~network.trait("position")[rows]][:count]].tolist()))


def _without(problem: Problem, culprit: Culprit) -> Problem:
    if isinstance(culprit, int):
        return problem.without([culprit])
    (point, part), network, mask = culprit, problem.network, np.zeros(problem.held.shape, dtype=bool)
    mask[point, PARTS[part]] = True
    released = replace(problem.releasing(mask), may_float=True)
    own = released.used & network.touching(any_of(mask)) & network.reach[:, PARTS[part].start]
    if part == "plan" and own.sum() == 1:  # a backsight, which cannot stand without its coordinates
        return problem.without(np.flatnonzero(own))
    return replace(released, given=np.where(mask, np.nan, problem.given))


class _Round:
    """The search for one blunder."""

    def __init__(self, current: Attempt, test: OutlierTest) -> None:
        self.current, self.test, self.problem = current, test, current.solution.problem
        self.breadth = int(np.clip(_WORK // len(self.problem.network), 1, _WIDEST))
        self.omegas: dict[Culprit, float] = {}
        self.best: dict[bool, tuple[Culprit, Attempt]] = {}  # under True of the rows, under False of the control

    def _try(self, culprits: Iterable[Culprit]) -> None:
        for culprit in culprits:
            if culprit not in self.omegas:
                self.omegas[culprit], is_row = np.inf, isinstance(culprit, int)
                with suppress(GeocoreError):
                    trial = Attempt.of(_without(self.problem, culprit))
                    self.omegas[culprit] = trial.omega
                    if is_row not in self.best or trial.omega < self.best[is_row][1].omega:
                        self.best[is_row] = culprit, trial

    def _try_worst_of(self, view: Solution) -> None:
        self._try(_ranked(view, self.breadth))
        if control := examine_control(view, self.test):
            self._try(control.parts[at] for at in np.argsort(-control.explained)[: self.breadth].tolist())

    def _screened(self) -> list[Culprit]:
        """Those without which the approximate coordinates agree best with the rest. That is quick to see for all."""
        network, costs = self.problem.network, dict[Culprit, float]()
        rows = np.unique(network.item[self.problem.used & ~network.trait("position")]).tolist()
        for culprit in (*rows, *control_parts(self.problem.control)):
            with suppress(GeocoreError):
                costs[culprit] = float(np.sqrt(set_up(_without(self.problem, culprit)).distortions).sum())
        return sorted(costs, key=costs.__getitem__)[: 2 * self.breadth]

    def _search(self) -> None:
        setup = self.current.solution.setup
        with suppress(GeocoreError):
            self._try_worst_of(setup.first_step())
        self._try_worst_of(self.current.solution)
        is_open = all(trial.is_bent and trial.omega > self.current.omega / 4 for _, trial in self.best.values())
        if len(setup.rows) <= (_MOST_SCREENED if is_open else _ALWAYS_SCREENED):
            self._try(self._screened())
        # Without a near miss the network has nearly its true shape, and the equations about that shape point better.
        while self.best and len(self.omegas) < 12 * self.breadth:
            leader = self._leader()
            start = np.where(self.problem.held, self.problem.given, leader.solution.scene.chart)
            with suppress(GeocoreError):
                self._try_worst_of(Setup(self.problem, start, setup.parts).first_step())
            if leader is self._leader():
                break

    def _leader(self) -> Attempt:
        return min((trial for _, trial in self.best.values()), key=lambda trial: trial.omega)

    def worst(self) -> tuple[Blame, Attempt] | None:
        """An observation is blamed rather than a known point that explains no more."""
        self._search()
        if not self.best:
            return None
        least, current = self._leader(), self.current
        enough = least.omega + AS_LIKELY * max(1, least.omega / max(least.solution.adjustment.dof, 1))
        culprit, trial = self.best[True in self.best and self.best[True][1].omega <= enough]
        if trial.omega > 0.85 * current.omega and not current.divergence:
            return None
        if isinstance(culprit, int):  # its own known points are its likeliest rivals
            network = self.problem.network
            ends = (network.start[culprit], network.end[culprit], network.back[culprit])
            self._try(part for part in control_parts(self.problem.control) if part[0] in ends)
        rivals = [one for one, omega in self.omegas.items() if omega <= enough and one != culprit]
        rows = [one for one in rivals if isinstance(one, int)]
        blame = replace(
            _blame(culprit, current, trial, self.test),
            rival_rows=real_rivals(current.solution, culprit, rows) if isinstance(culprit, int) else tuple(rows),
            rival_parts=tuple(one for one in rivals if not isinstance(one, int)),
        )
        return blame, trial


def _blame(culprit: Culprit, current: Attempt, trial: Attempt, test: OutlierTest) -> Blame:
    """Its test value is that of Baarda: the root of the fall in vᵀPv."""
    solution, statistic = trial.solution, float(np.sqrt(max(current.omega - trial.omega, 0)))
    against_sigmas = replace(test, method="baarda")
    ranks = np.ones(len(current.solution.rows), dtype=int)
    critical = float(against_sigmas.against(ranks, ranks, 1.0, None).limits[0])
    if isinstance(culprit, int):
        own = solution.problem.network.item == culprit
        size = -solution.residuals[culprit] if own.sum() == 1 else np.linalg.norm(solution.residuals[own])
        return Blame(culprit, None, float(size), statistic, critical)
    gap = (current.solution.problem.given - solution.scene.chart)[culprit[0], PARTS[culprit[1]]]
    return Blame(None, culprit, float(np.linalg.norm(gap)), statistic, critical)
