"""What is to blame in an adjusted network: an observation, several that hide each other, or the control."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geocore.adjustment.distributions import chi2_critical
from geocore.adjustment.engine import Testable
from geocore.adjustment.groups import AS_LIKELY, Biases, can_search, find_group
from geocore.adjustment.snooping import Sweep
from geocore.adjustment.testing import Misfits, OutlierTest, Tested, observation_misfits
from geocore.arrays import Array
from geocore.network.components import variance_types
from geocore.network.control import LEAST_M0, ControlTest, Part, examine_control
from geocore.network.solving import Solution

_MOST_PROPOSED = 60
_ENOUGH = 20  # test values for a median of their own


@dataclass(frozen=True)
class Blame:
    """An observation by its row in the network, or else a part of the control."""

    row: int | None
    part: Part | None
    size: float  # of the blunder
    statistic: float
    critical: float
    rival_rows: tuple[int, ...] = ()  # these would explain it as well
    rival_parts: tuple[Part, ...] = ()

    @property
    def is_sure(self) -> bool:
        return not (self.rival_rows or self.rival_parts)


def real_rivals(solution: Solution, row: int, others: list[int]) -> tuple[int, ...]:
    """Not its own components; nor the other direction of a set of two, since either takes the same angle away."""
    network, used = solution.problem.network, solution.problem.used
    same = network.item == network.item[row]
    if network.sets[row] >= 0 and (own := used & (network.sets == network.sets[row])).sum() == 2:
        same |= own
    return tuple(dict.fromkeys(int(network.item[other]) for other in others if not same[other]))


@dataclass(frozen=True)
class Diagnosis:
    """Arrays follow the engine's rows."""

    solution: Solution
    test: OutlierTest

    @cached_property
    def steps(self) -> Array:
        """A blunder no larger than its own sigma is none, however well the rest agrees."""
        return self.solution.sigmas[self.solution.rows]

    def _tested(self, basis: Testable, misfits: Misfits) -> Tested:
        return self.test.run(misfits, basis.omega, basis.dof, self.steps)

    @cached_property
    def misfits(self) -> Misfits:
        return observation_misfits(self.solution.adjustment)

    @cached_property
    def tested(self) -> Tested:
        return self._tested(self.solution.adjustment, self.misfits)

    @cached_property
    def control(self) -> ControlTest | None:
        return examine_control(self.solution, self.test)

    @property
    def control_objects(self) -> bool:
        return bool(self.control and (self.control.suspects or self.control.overall.significant))

    @cached_property
    def control_is_blamed(self) -> bool:
        """It does not fit, and no single observation accounts for that."""
        if not (self.control and self.control_objects):
            return False
        control, misfits, worst = self.control, self.misfits, int(self.misfits.omega.argmax())
        least = chi2_critical(self.tested.alpha, 1) * control.variance
        if self.solution.problem.network.trait("position")[self.solution.rows[worst]]:
            return True
        if misfits.omega[worst] < max(least, control.explained.max() - AS_LIKELY * control.variance):
            return True
        # The free network clears an observation if it would have seen such a blunder, and does not.
        free = observation_misfits(control.free)
        expected = misfits.blunder[worst] ** 2 * free.weight[worst]
        return bool(expected > 16 * control.variance and free.omega[worst] < expected / 4)

    @property
    def control_blames(self) -> list[Blame]:
        """The parts that do not fit, the worst first."""
        if not (control := self.control) or not control.suspects:
            return []
        tested, (worst, *alike) = control.tested, control.suspects
        others = [at for at in np.flatnonzero(tested.outlier).tolist() if at not in control.suspects]
        rivals = {worst: tuple(control.parts[at] for at in alike)}
        sizes = np.sqrt(np.nansum(control.misfit**2, axis=1))
        blames = [
            Blame(None, control.parts[at], sizes[at], tested.statistic[at], tested.limits[at], (), rivals.get(at, ()))
            for at in (worst, *others)
        ]
        enough = control.explained[worst] - AS_LIKELY * control.variance
        if not self.solution.problem.weighted.any():  # the rows of weighted control would be its own rivals
            rows = self.solution.rows[self.misfits.omega > max(enough, control.explained[worst] / 2)]
            blames[0] = replace(
                blames[0], rival_rows=tuple(np.unique(self.solution.problem.network.item[rows]).tolist())
            )
        return blames

    @property
    def basis(self) -> Testable:
        """Where the observations are tested: in the free network, if the control would distort them."""
        return self.control.free if self.control and self.control_is_blamed else self.solution.adjustment

    @cached_property
    def basis_misfits(self) -> Misfits:
        return observation_misfits(self.basis) if self.control_is_blamed else self.misfits

    @cached_property
    def basis_tested(self) -> Tested:
        return self._tested(self.basis, self.basis_misfits) if self.control_is_blamed else self.tested

    @cached_property
    def outlier(self) -> Blame | None:
        worst = self.basis_tested.worst
        return None if worst is None else self._blame(worst)

    def _blame(self, at: int) -> Blame:
        basis, misfits, tested, rows = self.basis, self.basis_misfits, self.basis_tested, self.solution.rows
        rest = (basis.omega - misfits.omega[at]) / max(basis.dof - 1, 1)
        enough = misfits.omega[at] - AS_LIKELY * max(rest, self.test.least_sigma(basis.dof) ** 2, LEAST_M0**2)
        coupling = basis.bias_coupling(np.eye(1, len(rows), at)[0])
        alike = (misfits.omega > max(enough, 0)) & (coupling**2 > 0.5 * misfits.weight * misfits.weight[at])
        parts: tuple[Part, ...] = ()
        if self.control and not self.control_is_blamed:
            parts = tuple(
                self.control.parts[one] for one in self.control.suspects if self.control.explained[one] > enough
            )
        figures = float(misfits.blunder[at]), float(tested.statistic[at]), float(tested.limits[at])
        return Blame(int(rows[at]), None, *figures, real_rivals(self.solution, rows[at], rows[alike].tolist()), parts)

    @cached_property
    def _biases(self) -> Biases:
        return Biases.of(self.basis, self.basis_misfits, max(LEAST_M0, self.test.least_sigma(self.basis.dof)))

    @cached_property
    def _proposed(self) -> Array:
        """Those that stand out in turn against the median test value of their type, which blunders do not inflate."""
        sweep, found = Sweep.of(self.basis), list[int]()
        types, limit = (
            variance_types(self.solution.problem.network)[self.solution.rows],
            1.5 * chi2_critical(self.tested.alpha, 1),
        )
        while len(found) < min(_MOST_PROPOSED, self.basis.dof // 3):
            misfits = sweep.misfits()
            if not (tested := misfits.rank > 0).any():
                break
            variances = np.full(len(types), np.median(misfits.omega[tested]))
            for code in np.flatnonzero(np.bincount(types[tested]) >= _ENOUGH).tolist():
                variances[types == code] = np.median(misfits.omega[tested & (types == code)])
            shares = misfits.omega / np.maximum(variances / chi2_critical(0.5, 1), 1)
            if shares.max() < limit:
                break
            found.append(int(np.where(shares >= limit, misfits.omega, 0).argmax()))
            sweep.admit(found[-1])
        return np.array(found, dtype=int)

    def group(self, alpha: float, against_sigmas: bool = False) -> list[Blame] | None:
        """Those that do not fit the rest, or else their sigmas. None if there is too little redundancy to tell."""
        if not (against_sigmas or can_search(self._biases)):
            return None
        found = find_group(self._biases, alpha, self._proposed, 1.0 if against_sigmas else None)
        if found is None:
            return []
        if len(found.items) == 1:
            return [self._blame(found.items[0])]
        sweep, rows, blames = Sweep.of(self.basis), self.solution.rows, []
        for at in found.items:
            twins = real_rivals(self.solution, rows[at], rows[list(sweep.admit(at))].tolist())
            blames.append(Blame(int(rows[at]), None, np.nan, np.nan, np.nan, twins))
        return blames
