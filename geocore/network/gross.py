"""Blunders so large that they bend the network, or keep it from converging.

The tests rest on equations that are linear about the solution, and fail there. So the likeliest culprits are left out
in turn, and the network is computed anew without each, from its approximate coordinates on.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geocore.adjustment.groups import AS_LIKELY
from geocore.adjustment.testing import OutlierTest, observation_misfits
from geocore.arrays import Array
from geocore.messages import GeocoreError
from geocore.network.blame import Blame, real_rivals
from geocore.network.control import Part, examine_control
from geocore.network.faults import DivergenceError
from geocore.network.problem import PARTS, Problem
from geocore.network.solving import Setup, Solution, set_up, solve

Culprit = int | Part
_WORK = 12_000  # rows that the trials of one round may add up to
_MOST_TRIALS, _MOST_ROUNDS = 24, 8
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
    blames, current = _many_at_once(first, test)
    for _ in range(min(_MOST_ROUNDS, max(1, first.solution.adjustment.dof // 2))):
        if not current.is_bent or (found := _worst(current, test)) is None:
            break
        blames.append(found[0])
        current = found[1]
    return None if current.is_bent else (blames, current.solution)


def _many_at_once(first: Attempt, test: OutlierTest) -> tuple[list[Blame], Attempt]:
    """In a strong network the approximate coordinates are right, and the blunders show against them."""
    setup = first.solution.setup
    far = setup.rows[setup.distortions > 0.01]
    if not 3 < len(far) < first.solution.adjustment.dof / 5:
        return [], first
    try:
        trial = Attempt.of(setup.problem.without(far))
    except GeocoreError:
        return [], first
    network, sizes = setup.problem.network, np.abs(trial.solution.residuals)
    points = np.concatenate([network.start[far], network.end[far]])
    # Where many meet in one point, that point may be what is wrong.
    if trial.divergence or np.bincount(points).max() > 3 or not (sizes[far] > 10 * trial.solution.sigmas[far]).all():
        return [], first
    return [_blame(row, first, trial, test) for row in far.tolist()], trial


def _ranked(solution: Solution, count: int) -> list[int]:
    misfits, network = observation_misfits(solution.adjustment), solution.problem.network
    order = np.argsort(-misfits.omega, kind="stable")
    rows = solution.rows[order[misfits.rank[order] > 0]]
    return list(dict.fromkeys(network.item[rows[~network.trait("position")[rows]][:count]].tolist()))


def _candidates(current: Attempt, test: OutlierTest, count: int) -> Iterator[Culprit]:
    setup = current.solution.setup
    views = [current.solution]
    with suppress(GeocoreError):
        views.insert(0, setup.first_step())
    for view in views:
        yield from _ranked(view, max(1, count // 6))
        if control := examine_control(view, test):
            yield from (control.parts[at] for at in np.argsort(-control.explained)[: max(1, count // 4)].tolist())


def _without(problem: Problem, culprit: Culprit) -> Problem:
    if isinstance(culprit, int):
        return problem.without([culprit])
    mask = np.zeros(problem.held.shape, dtype=bool)
    mask[culprit[0], PARTS[culprit[1]]] = True
    return replace(problem.releasing(mask), given=np.where(mask, np.nan, problem.given), may_float=True)


def _worst(current: Attempt, test: OutlierTest) -> tuple[Blame, Attempt] | None:
    problem, parts = current.solution.problem, current.solution.setup.parts
    count = int(np.clip(_WORK // len(problem.network), 2, _MOST_TRIALS))
    omegas, best = dict[Culprit, float](), dict[bool, tuple[Culprit, Attempt]]()  # of rows, and of the control

    def try_out(culprits: Iterator[Culprit] | list[int]) -> None:
        for culprit in culprits:
            if culprit not in omegas:
                omegas[culprit], is_row = np.inf, isinstance(culprit, int)
                with suppress(GeocoreError):
                    trial = Attempt.of(_without(problem, culprit))
                    omegas[culprit] = trial.omega
                    if is_row not in best or trial.omega < best[is_row][1].omega:
                        best[is_row] = culprit, trial

    try_out(_candidates(current, test, count))
    # Without a near miss the network has nearly its true shape, and the equations about that shape point better.
    while True in best and (leader := best[True])[1].divergence is None and len(omegas) < 2 * count:
        start = np.where(problem.held, problem.given, leader[1].solution.scene.chart)
        with suppress(GeocoreError):
            try_out(_ranked(Setup(problem, start, parts).first_step(), max(1, count // 6)))
        if best[True] is leader:
            break
    if not best:
        return None
    least = min((trial for _, trial in best.values()), key=lambda trial: trial.omega)
    enough = least.omega + AS_LIKELY * max(1, least.omega / max(least.solution.adjustment.dof, 1))
    culprit, trial = best[True] if True in best and best[True][1].omega <= enough else best[False]
    if trial.omega > 0.85 * current.omega and not current.divergence:
        return None
    rivals = [one for one, omega in omegas.items() if omega <= enough and one != culprit]
    rows = [one for one in rivals if isinstance(one, int)]
    blame = replace(
        _blame(culprit, current, trial, test),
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
