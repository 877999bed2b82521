"""The checks of a fitted transformation, and the fit in one sentence."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from geocore.adjustment.groups import find_group
from geocore.arrays import pick
from geocore.coordinates.plane import spreads
from geocore.formats.questions import Remedy
from geocore.formats.tables.table import Table
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State, doubts
from geocore.tools.checks import (
    NOTABLE_RATIO,
    control_check,
    culprits_of,
    global_check,
    leave_out,
    point_outliers,
    robust_check,
    separate_variances,
    shared_alpha,
)
from geocore.tools.job import Job
from geocore.tools.statistics import without
from geocore.tools.transform.handedness import handedness_check
from geocore.tools.transform.settings import USUAL_TOLERANCE, TransformSettings
from geocore.transform.comparison import ModelComparison
from geocore.transform.geometry import exchanged_pair, geometry_warnings
from geocore.transform.models import MODELS, REDUCED
from geocore.transform.reliability import masked_points, rows_of, separately_masked_points
from geocore.transform.result import TransformationFit

_GROSS = 0.5  # metres of scatter that no distortion between two datums explains


@dataclass(frozen=True)
class Examination:
    job: Job
    fit: TransformationFit
    comparison: ModelComparison
    weighted: bool  # by sigmas
    tables: Sequence[Table] = ()  # of both sides, which in space may say which way is up

    @cached_property
    def scatter(self) -> float:
        """m0 as it would be without weights."""
        fit = self.fit
        return float(np.sqrt((fit.residuals[fit.used] ** 2).sum() / fit.dof)) if fit.dof else 0.0

    @property
    def _in_space(self) -> bool:
        return len(self.fit.problem.model.shifts) == 3

    @property
    def _alpha(self) -> float:
        """Of the robust check and of the richer models; in space also of the two variances."""
        return shared_alpha(self.fit.test, 3 if self._in_space else 2)

    def checks(self) -> list[Check]:
        fit = self.fit
        outliers = self._outliers()
        checks = [
            *handedness_check(self.job, self.tables, fit),
            *self._exchanged(),
            outliers,
            self._robust(outliers),
            global_check(fit.test, fit.overall, self._culprits),
        ]
        if self._in_space:
            checks.append(self._variances())
        layout = doubts("layout", geometry_warnings(fit.problem, pick(fit.names, fit.used)))
        return [*checks, control_check(fit.names, fit.redundancy, fit.dof), self._model, self._tolerance, *layout]

    def headline(self) -> Message:
        fit, chosen, recommended = self.fit, self.comparison.chosen, self.comparison.recommended
        count = int(fit.used.sum())
        if not fit.dof:
            return Message("verdict.unchecked", count=count)
        key = "verdict.agree_poorly" if self._tolerance.objects else "verdict.agree"
        if self.weighted or fit.components:  # the scatter is then not the m0 of the summary
            key = "verdict.agree_poorly_weighted" if self._tolerance.objects else "verdict.agree_weighted"
        text = Message(key if fit.omega else "verdict.exact", count=count, scatter=length_text(self.scatter))
        text = without(text, pick(fit.names, ~fit.used))
        if self.comparison.better_than(chosen) or self._tolerance.objects or fit.tested.critical is None:
            return Message("verdict.plain", text=text)
        # A similarity is what users expect; they are not told to hold its scale.
        if chosen not in (recommended, "helmert2d", "bursa-wolf", None):
            return Message("verdict.simpler", text=text, model=Message(f"family.{recommended}"))
        if self.comparison.checked(chosen):
            return Message("verdict.enough", text=text, model=Message(f"family.{chosen}"))
        return Message("verdict.plain", text=text)

    def _names(self, rows: list[int]) -> list[str]:
        return [self.fit.names[row] for row in rows]

    def _exchanged(self) -> list[Check]:
        """Two exchanged names explain whatever else fails, so they come first."""
        if self.scatter <= min(self._limit, USUAL_TOLERANCE) or not (pair := exchanged_pair(self.fit.problem)):
            return []
        names = self._names(rows_of(self.fit, tuple(pair)))
        text = Message("warning.exchanged", names=names)
        return [Check("robust", State.FAILED, text, points=names, actions=(leave_out(self.job, names),))]

    @cached_property
    def _by_own_variance(self) -> list[int]:
        return separately_masked_points(self.fit, self._alpha / 2) if self._in_space else []

    def _may_be_poor_height(self, row: int) -> bool:
        """Whether a point stands out only if the heights are taken to be as good as the given weights say."""
        fit = self.fit
        if not self._in_space or fit.local.components is None or row in self._by_own_variance:
            return False
        field, item = fit.local.field, int(fit.used[:row].sum())
        east, north, up = field.residuals[item] ** 2 / np.diag(field.cofactors[item])
        if fit.components:
            up *= fit.components.variances[1] / fit.components.variances[0]
        return bool(up > east + north and abs(field.residuals[item, 2]) < _GROSS)

    def _as_poor_heights(self, check: Check) -> Check:
        text = Message("doubt.poor_heights", names=list(check.points))
        return replace(check, state=State.DOUBT, text=text, actions=(separate_variances(), *check.actions))

    def _outliers(self) -> Check:
        fit = self.fit
        check = point_outliers(self.job, fit.names, fit.tested, fit.dof, partial(fit.biases.rival_rows, fit.used))
        if (worst := fit.tested.worst) is not None and not fit.components and self._may_be_poor_height(worst):
            return self._as_poor_heights(check)
        return check

    def _robust(self, outliers: Check) -> Check:
        def naming(rows: list[int]) -> Check:
            names = self._names(rows)
            return robust_check(names, outliers.points, (leave_out(self.job, names),))

        pooled = masked_points(self.fit, self._alpha / 2 if self._in_space else self._alpha)
        if pooled is None and not self._by_own_variance:
            return robust_check(None, (), ())
        certain = sorted(
            {row for row in pooled or () if not self._may_be_poor_height(row)} | set(self._by_own_variance)
        )
        if (certain or pooled) and self._is_richer_model_clean():
            return Check("robust", State.PASSED, Message("passed.robust_in_richer"))
        if certain or self.fit.components:
            return naming(certain)
        check = naming(pooled or [])
        return self._as_poor_heights(check) if check.objects else check

    def _is_richer_model_clean(self) -> bool:
        """Then the points that a stiff model misses most are not to blame."""
        if not self._model.objects:
            return False
        richer = next(one.fit for one in self.comparison.candidates if one.name == self._richer)
        return richer.tested.worst is None and masked_points(richer, self.fit.test.alpha) == []

    def _culprits(self) -> tuple[list[str], tuple[Remedy, ...]]:
        fit = self.fit
        group = find_group(fit.biases, fit.test.alpha, sigma0=fit.test.sigma0)
        return culprits_of(self.job, pick(fit.names, fit.used), group)

    def _variances(self) -> Check:
        fit = self.fit
        if (components := fit.components or fit.local.components) is None:
            return Check(
                "plan_height", State.NOT_MADE, Message("not_made.redundancy" if fit.omega else "not_made.exact")
            )
        word = "{:.2f}".format if self.weighted else length_text
        facts = dict(zip(("plan", "height"), map(word, components.sigmas.tolist()), strict=True))
        if fit.components:
            return Check("plan_height", State.PASSED, Message("passed.separate", **facts))
        larger = int(components.variances.argmax())
        ratio = components.exceeds(larger, 1 - larger, self._alpha / 2)
        figures = ratio.statistic, max(ratio.critical, NOTABLE_RATIO**2)
        if figures[0] <= figures[1]:
            return Check("plan_height", State.PASSED, Message("passed.plan_height", **facts), *figures)
        text = Message("doubt.plan_height", **facts)
        return Check("plan_height", State.DOUBT, text, *figures, actions=(separate_variances(),))

    @cached_property
    def _richer(self) -> str | None:
        """The model to change to, if any fits better."""
        better = self.comparison.better_than(self.comparison.chosen, self._alpha)
        return self.comparison.recommended if self.comparison.recommended in better else next(iter(better), None)

    @cached_property
    def _model(self) -> Check:
        comparison, chosen = self.comparison, self.comparison.chosen
        if name := self._richer:
            text = Message("doubt.richer", model=Message(f"family.{name}"))
            return Check("model", State.DOUBT, text, actions=(_use_model(self.job, name),))
        if weakly := comparison.better_than(chosen):
            return Check(
                "model", State.PASSED, Message("passed.richer_by_chance", model=Message(f"family.{weakly[0]}"))
            )
        if comparison.checked(chosen):
            return Check("model", State.PASSED, Message("passed.model"))
        return Check("model", State.NOT_MADE, Message("not_made.model"))

    @cached_property
    def _limit(self) -> float:
        """A scatter of a hundredth of the area is too much, however small that is."""
        tolerance = TransformSettings(self.job).tolerance or _GROSS
        return min(tolerance, float(spreads(self.fit.problem.target)[0]) / 100 or _GROSS)

    @cached_property
    def _tolerance(self) -> Check:
        """The tests judge points against each other, so a tolerance must judge them all."""
        if not self.fit.dof:
            return Check("scatter", State.NOT_MADE, Message("not_made.redundancy"))
        if self.weighted and TransformSettings(self.job).tolerance in (USUAL_TOLERANCE, None):
            return Check("scatter", State.NOT_MADE, Message("not_made.weighted"))
        figures = self.scatter, self._limit
        facts = {"scatter": length_text(self.scatter), "limit": length_text(self._limit)}
        if self.scatter <= self._limit:
            return Check("scatter", State.PASSED, Message("passed.scatter", **facts), *figures)
        if self.scatter > _GROSS:
            return Check("scatter", State.DOUBT, Message("warning.poor", scatter=facts["scatter"]), *figures)
        return Check("scatter", State.DOUBT, Message("doubt.scatter", **facts), *figures)


def _use_model(job: Job, name: str) -> Remedy:
    model, held = (name, ()) if name in MODELS else REDUCED[name]
    options: dict[str, object] = {"model": model}
    if held or TransformSettings(job).hold:
        options["hold"] = dict.fromkeys(held, "0")
    return Remedy(Message("action.use_model", model=Message(f"model.{name}")), options)
