"""The checks that look for blunders in a network, and in its control."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geocore.arrays import pick
from geocore.messages import GeocoreError, Message
from geocore.network.adjusting import Adjusted, adjust_problem
from geocore.network.blame import Blame, Diagnosis
from geocore.network.components import type_variances
from geocore.network.control import MOST_CONTROL, control_parts, scale_error
from geocore.network.kinds import AZIMUTH, VECTOR
from geocore.network.problem import PARTS
from geocore.report.checks import Check, State
from geocore.tools.checks import global_check, no_outlier, separate_variances, shared_alpha
from geocore.tools.network.findings import Findings
from geocore.tools.network.posing import Posed
from geocore.tools.network.settings import NetworkSettings
from geocore.tools.statistics import versus

_FURTHER_TESTS = 5  # the robust search, the variances, repeats, loops and the geoid


@dataclass(frozen=True)
class Examination:
    findings: Findings
    posed: Posed
    result: Adjusted

    @property
    def alpha(self) -> float:
        """Of each of the further tests."""
        return shared_alpha(self.result.final.test, _FURTHER_TESTS, others=1)

    @cached_property
    def outliers(self) -> list[Blame]:
        if self.result.is_bent:
            return []
        found = [one for one in self.result.gross if one.row is not None]
        return found + list(filter(None, [self.result.unbent.outlier]))

    @cached_property
    def group(self) -> list[Blame] | None:
        return None if self.result.is_bent else self.result.unbent.group(self.alpha)

    @cached_property
    def against_sigmas(self) -> list[Blame]:
        overall, unbent = self.result.overall, self.result.unbent
        if (
            not (overall and overall.significant)
            or self.result.is_bent
            or self.outliers
            or self.group
            or self.control_blames
        ):
            return []
        return unbent.group(unbent.test.alpha, against_sigmas=True) or []

    @cached_property
    def tied(self) -> Adjusted | None:
        """The adjustment in which the control is tested. A wrong point would also shift a free network."""
        posed = self.posed
        if posed.problem.is_planned:
            return None
        if posed.problem.control.any() or not posed.tied.control.any():
            return self.result
        used = posed.tied.used & ~self.result.rejected
        problem = replace(posed.tied, used=used, factors=self.result.problem.factors, may_float=True)
        with suppress(GeocoreError):
            return adjust_problem(problem, self.result.final.test, False, False, False)
        return None

    @cached_property
    def control_blames(self) -> list[Blame]:
        if self.tied is None or self.tied.is_bent:
            return []
        found = [one for one in self.tied.gross if one.row is None]
        return found + (self.tied.unbent.control_blames if self.tied.unbent.control_is_blamed else [])

    @property
    def blames(self) -> list[Blame]:
        return [*self.outliers, *(self.group or []), *self.against_sigmas, *self.control_blames]

    def checks(self) -> list[Check]:
        known = self._known()
        if self.tied is not self.result and known.state is State.FAILED:  # nothing is held
            known = replace(known, state=State.DOUBT)
        checks, gross = [self._outliers(), known], self.result.gross
        if self.control_blames and not (gross and gross[0].part is None):
            checks.reverse()
        return [*checks, self._robust(), self._global(), *self._orientation()]

    @cached_property
    def orienting(self) -> list[str]:
        """The two known points that alone turn the network, if it is so. Nothing can test that."""
        problem = self.result.problem
        names = pick(problem.network.names, problem.control[:, 0] & problem.observed[:, 0])
        is_turned = (problem.used & problem.network.has(AZIMUTH, VECTOR)).any()
        return names if len(names) == 2 and not is_turned else []

    def _orientation(self) -> list[Check]:
        """Their distance at least shows that they are the points that were sighted."""
        if not self.orienting or self.result.is_bent or self.control_blames:
            return []
        control = self.result.unbent.control
        plans = [part == "plan" for _, part in control.parts] if control else []
        if control and np.isfinite(control.tested.statistic[plans]).any():
            return []
        text = Message("doubt.two_points", names=self.orienting)
        return [Check("orientation", State.DOUBT, text, points=self.orienting)]

    def _naming(self, name: str, blames: list[Blame], offered: list[Blame]) -> Check:
        first, findings = blames[0], self.findings
        figures = first.statistic, first.critical
        return Check(
            name, State.FAILED, findings.sentence(first), *figures, findings.keys(offered), findings.actions(offered)
        )

    def _outliers(self) -> Check:
        unbent = self.result.unbent
        if self.result.is_bent:
            return Check(
                "outliers", State.FAILED, Message("failed.bent", names=self.result.solution.setup.worst_points)
            )
        if self.outliers:
            return self._naming("outliers", self.outliers, self.outliers[:1])
        if unbent.basis_tested.closest is None and self.control_blames:
            return Check("outliers", State.NOT_MADE, Message("not_made.redundancy"))
        return no_outlier(unbent.basis_tested, self.result.dof)

    def _robust(self) -> Check:
        item, findings = self.result.problem.network.item, self.findings
        unique = {item[one.row]: one for one in [*(self.group or []), *self.outliers][::-1] if one.row is not None}
        first = self.outliers[:1]
        named = {item[row] for one in first for row in (one.row, *one.rival_rows) if row is not None}
        if others := [one for key, one in unique.items() if key not in named]:
            blames = first + others[::-1]
            text = Message("verdict.network_group", names=findings.labels(blames), count=len(blames))
            return Check("robust", State.FAILED, text, points=findings.keys(blames), actions=findings.actions(blames))
        if self.group is None:
            return Check("robust", State.NOT_MADE, Message("not_made.robust"))
        return Check("robust", State.PASSED, Message("passed.robust_no_more" if first else "passed.robust"))

    def _global(self) -> Check:
        result, findings, culprits = self.result, self.findings, self.against_sigmas
        check = global_check(result.final.test, result.overall, lambda: ((), ()))
        can_scale = type_variances(result.solution).estimable.any()
        if NetworkSettings(findings.job).variance_components and can_scale and check.state is State.PASSED:
            return Check("global", State.NOT_MADE, Message("not_made.scaled"))
        if culprits:
            names = findings.labels(culprits) + [rival for one in culprits for rival in findings.rivals(one)]
            text = Message("failed.global_culprits", text=check.text, names=names)
            return replace(check, text=text, points=findings.keys(culprits), actions=findings.actions(culprits))
        if check.objects and can_scale and not self.blames and result.problem.factors is None:
            text = Message("failed.hopeful_sigmas", text=check.text, m0=result.m0)
            return replace(check, text=text, actions=(separate_variances(),))
        return check

    def _known(self) -> Check:
        def not_made(key: str) -> Check:
            return Check("control_points", State.NOT_MADE, Message(key))

        if self.tied is None or self.tied.is_bent:
            return Check("control_points", State.DOUBT, Message("doubt.control_untested"))
        found, blames = self.tied.unbent, self.control_blames
        for name in PARTS:  # most of the control cannot be wrong point by point
            wrong, given = (
                sum(part[1] == name for part in parts)
                for parts in ([one.part for one in blames if one.part], control_parts(self.tied.problem.control))
            )
            if wrong > max(1, given / 2 - 0.5) and not (
                found.control and scale_error(found.solution, found.control)[0]
            ):
                text = Message("failed.most_control", names=self.findings.labels(blames))
                return Check("control_points", State.FAILED, text, points=self.findings.keys(blames))
        if blames and self.tied.gross:
            return self._naming("control_points", blames, blames)
        if found.control is None:
            if self.tied.problem.control.sum() > MOST_CONTROL:
                return Check("control_points", State.DOUBT, Message("doubt.control_untested"))
            return not_made("not_made.control_points")
        if (
            found.control_objects
            and not found.control_is_blamed
            and (self.outliers or self.group or self.against_sigmas)
        ):
            return not_made("not_made.control_after_outlier")
        return self._misfit(found) if found.control_objects else self._fit(found)

    def _fit(self, found: Diagnosis) -> Check:
        assert found.control
        tested = found.control.tested
        at = int(np.nanargmax(np.nan_to_num(tested.statistic / tested.limits)))
        figures = float(tested.statistic[at]), float(tested.limits[at])
        return Check("control_points", State.PASSED, Message("passed.outliers", **versus(*figures)), *figures)

    def _misfit(self, found: Diagnosis) -> Check:
        assert found.control
        overall, blames = found.control.overall, found.control_blames
        scale, lead = scale_error(found.solution, found.control)
        if blames and not lead:
            check = self._naming("control_points", blames, blames)
        else:
            failing = overall if overall.significant or not blames else blames[0]
            figures = failing.statistic, failing.critical
            text = Message("doubt.control_strained", **versus(*figures))
            check = Check("control_points", State.FAILED if blames else State.DOUBT, text, *figures)
        return (
            check
            if scale is None
            else replace(check, text=Message("failed.control_scale", text=check.text, ppm=scale * 1e6))
        )
