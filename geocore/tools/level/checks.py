"""The statistical checks of a levelling network."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geocore.arrays import Array, pick
from geocore.formats.questions import Remedy
from geocore.levelling.adjusting import Levelling
from geocore.levelling.blame import Blame, Screening, masked_observations, screen
from geocore.levelling.constraints import KnownCheck
from geocore.levelling.sections import RUNS, SECTIONS, runs_and_sections
from geocore.messages import Message
from geocore.report.cells import length_text, number_text
from geocore.report.checks import Check, State
from geocore.report.units import Unit
from geocore.tools.checks import (
    NOTABLE_RATIO,
    global_check,
    leave_out,
    no_outlier,
    robust_check,
    separate_variances,
    shared_alpha,
)
from geocore.tools.job import Job
from geocore.tools.level.settings import LevelSettings
from geocore.tools.level.survey import Survey, observation_keys
from geocore.tools.level.tolerances import release
from geocore.tools.statistics import versus


@dataclass(frozen=True)
class Examination:
    job: Job
    survey: Survey
    result: Levelling
    without_outliers: Callable[[], Levelling]
    unit: Unit  # of m0

    @cached_property
    def _free(self) -> Screening:
        return screen(self.result, self.result.free)

    @cached_property
    def known(self) -> KnownCheck | None:
        """A blunder in a line also makes the known heights near it look wrong, so they are tested without it."""
        check = self.result.known_check
        if check and check.tested.worst is not None and self._free.blame:
            return self.without_outliers().known_check
        return check

    @cached_property
    def screening(self) -> Screening:
        """That of the free network; or, if nothing is wrong with it or the known heights, that of the final one."""
        result = self.result
        if result.adjustment is result.free or self._free.blame:
            return self._free
        if self.known and self.known.tested.worst is not None:
            return self._free
        return screen(result, result.adjustment)

    @property
    def _alpha(self) -> float:
        return shared_alpha(self.result.test, 2, others=int(self.known is not None))

    @cached_property
    def _group(self) -> Blame | None:
        return masked_observations(self.result, self._alpha)

    @cached_property
    def _against_sigma0(self) -> Blame | None:
        result = self.result
        if not (result.overall and result.overall.significant):
            return None
        return masked_observations(result, result.test.alpha, result.test.sigma0)

    def suspects(self) -> Array:
        """True for the observations that any check names."""
        mask = np.zeros(len(self.result.used), dtype=bool)
        for blame in filter(None, (self.screening.blame, self._group, self._against_sigma0)):
            mask[blame.rows + blame.twins] = True
        return mask

    def checks(self) -> list[Check]:
        result = self.result
        return [
            self._outliers(),
            self._known_heights(),
            self._robust(),
            global_check(result.test, result.overall, lambda: self._named(self._against_sigma0)),
            self._control(),
            self._variances(),
        ]

    def _labels(self, rows: list[int]) -> list[str]:
        return list(map(self.result.network.label, rows))

    def _named(self, blame: Blame | None) -> tuple[list[str], tuple[Remedy, ...]]:
        """Leaving out one of several that cannot be told apart would be a guess, and is not offered."""
        if blame is None or not blame.rows:
            return [], ()
        labels = self._labels(blame.rows)
        if blame.twins:
            return labels + self._labels(blame.twins), ()
        keys = observation_keys(self.result.network)
        return labels, (leave_out(self.job, [keys[row] for row in blame.rows], labels),)

    def _outliers(self) -> Check:
        screening, tested = self.screening, self.screening.tested
        if screening.blame is None:
            return no_outlier(tested, self.result.dof)
        (worst,) = screening.blame.rows
        figures = float(tested.statistic[worst]), float(tested.limits[worst])
        names, actions = self._named(screening.blame)
        text = Message(
            "verdict.blunder", name=names[0], size=length_text(abs(screening.blunders[worst])), **versus(*figures)
        )
        if names[1:]:
            text = Message("failed.with_twins", text=text, names=names[1:])
        return Check("outliers", State.FAILED, text, *figures, names, actions)

    def _robust(self) -> Check:
        if self._group is None:
            return robust_check(None, (), ())
        worst = self.screening.blame
        if worst and set(self._group.rows) <= {*worst.rows, *worst.twins}:
            return robust_check((), self._labels(worst.rows), ())
        names, actions = self._named(self._group)
        return robust_check(names, (), actions)

    def _known_heights(self) -> Check:
        if (check := self.known) is None:
            return Check("known", State.NOT_MADE, Message("not_made.known"))
        tested, names = check.tested, list(self.survey.known.heights)
        if (closest := tested.closest) is None:
            return Check("known", State.NOT_MADE, Message("not_made.known_untested"))
        figures = float(tested.statistic[closest]), float(tested.limits[closest])
        if (worst := tested.worst) is None:
            return Check("known", State.PASSED, Message("passed.outliers", **versus(*figures)), *figures)
        size, misfits = length_text(abs(check.misfit[worst])), pick(names, tested.outlier)
        if check.ambiguous[worst]:
            text = Message("verdict.known_conflict", names=pick(names, check.ambiguous), size=size)
        else:
            text = Message("verdict.known_misfit", name=names[worst], size=size)
        actions = tuple(release(self.job, name) for name in dict.fromkeys([names[worst], *misfits[:3]]))
        return Check("known", State.FAILED, text, *figures, misfits, actions)

    def _control(self) -> Check:
        """Intermediate sights are never checked, and whoever takes them knows it."""
        result, sides = self.result, self.survey.sides
        if not result.dof:
            return Check("control", State.NOT_MADE, Message("not_made.redundancy"))
        spurs = result.redundancy == 0 if sides is None else (result.redundancy == 0) & ~sides
        if names := result.network.labels(spurs):
            return Check("control", State.DOUBT, Message("warning.spur", names=names), points=names)
        return Check("control", State.PASSED, Message("passed.control_lines"))

    def _variances(self) -> Check:
        result = self.result
        if (components := runs_and_sections(result.network, result.used, result.free)) is None:
            return Check("runs", State.NOT_MADE, Message("not_made.runs"))
        unit = replace(self.unit, digits=2)
        runs, sections = (f"{number_text(sigma, unit)} {unit.symbol}".strip() for sigma in components.sigmas)
        if LevelSettings(self.job).variance_components:
            return Check("runs", State.PASSED, Message("passed.by_sections", runs=runs, sections=sections))
        ratio = components.exceeds(SECTIONS, RUNS, self._alpha)
        figures = ratio.statistic, max(ratio.critical, NOTABLE_RATIO**2)
        if figures[0] <= figures[1]:
            return Check("runs", State.PASSED, Message("passed.runs", runs=runs, sections=sections), *figures)
        final = runs_and_sections(result.network, result.used, result.adjustment) or components
        realistic = length_text(float(result.sigmas.max() * final.sigmas.max() / result.unit_sigma))
        text = Message("doubt.runs", runs=runs, sections=sections, realistic=realistic, **versus(*figures))
        return Check("runs", State.DOUBT, text, *figures, actions=(separate_variances(),))
