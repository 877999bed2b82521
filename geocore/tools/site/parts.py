"""The two fits of a site calibration, each with its own tests."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geocore.adjustment.testing import OutlierTest
from geocore.arrays import Array, pick, spread
from geocore.formats.questions import Remedy
from geocore.messages import GeocoreError, Message
from geocore.report.checks import Check, State
from geocore.report.model import Table
from geocore.tools.checks import blamed, leave_out
from geocore.tools.job import Job
from geocore.tools.site.control import Control, variances
from geocore.tools.statistics import Standing
from geocore.tools.transform.checks import Examination
from geocore.tools.transform.handedness import offer_exchange
from geocore.tools.transform.settings import TransformSettings
from geocore.tools.transform.tables import points_table, standing_of
from geocore.transform.comparison import compare_models
from geocore.transform.fitting import fit_transformation
from geocore.transform.models import MODELS, Height1D
from geocore.transform.reliability import external_reliability
from geocore.transform.result import TransformationFit

PLAN, HEIGHT = "plan", "height"  # "P1:height" leaves out only the height of P1, and "P1" the whole point
_MODELS = {PLAN: "helmert2d", HEIGHT: "height1d"}
_SIGMAS = {PLAN: ("sigma_east", "sigma_north"), HEIGHT: ("sigma_up",)}


@dataclass(frozen=True)
class Part:
    job: Job
    kind: str
    rows: Array  # true for the control points that it has
    fit: TransformationFit
    weighted: bool

    def spread(self, values: Array) -> Array:
        """A row for every control point."""
        return spread(values, self.rows)

    def mask(self, values: Array) -> Array:
        return self.spread(values) == 1

    @cached_property
    def examination(self) -> Examination:
        return Examination(self.job, self.fit, compare_models(self.fit), self.weighted)

    @cached_property
    def standing(self) -> Standing:
        return standing_of(self.fit)

    @cached_property
    def _checks(self) -> list[Check]:
        return self.examination.checks()

    @property
    def suspect(self) -> Array:
        return np.isin(self.fit.names, list(blamed(self._checks)))

    def checks(self) -> list[Check]:
        return list(map(self._own, self._checks))

    def _own(self, check: Check) -> Check:
        """Said of this part. Its actions leave out only this part of a point, and offer no other model."""
        actions = [one for one in check.actions if one.options.keys().isdisjoint(("exclude", "model"))]
        if any("exclude" in one.options for one in check.actions):
            actions.append(leave_out(self.job, [f"{name}:{self.kind}" for name in check.points], check.points))
        tilted = self.kind == HEIGHT and not self.fit.problem.hold
        if tilted and check.state is State.DOUBT and check.name in ("outliers", "layout"):
            level = TransformSettings(self.job).hold | dict.fromkeys(Height1D.shape, "0")
            actions.append(Remedy(Message("action.use_model", model=Message("model.shift1d")), {"hold": level}))
        name = check.name if self.kind == PLAN else f"height_{check.name}"
        text = Message(f"site.{self.kind}", text=check.text) if check.objects else check.text
        return replace(check, name=name, text=text, actions=tuple(actions))

    def table(self) -> Table:
        """Its tick boxes switch this part of a point, unless the whole point is off."""
        table = points_table(self.fit, self.standing, self.suspect, external_reliability(self.fit))
        off = TransformSettings(self.job).testing.exclude
        keys = [name if name in off else f"{name}:{self.kind}" for name in self.fit.names]
        toggle = table.toggle and replace(table.toggle, keys=keys)
        return replace(table, key=self.kind, topic=f"site_{self.kind}", toggle=toggle, folded=True)


def exclusion_keys(control: Control) -> list[str]:
    return [key for name in control.names for key in (name, f"{name}:{PLAN}", f"{name}:{HEIGHT}")]


def fit_part(
    job: Job,
    control: Control,
    kind: str,
    rows: Array,
    pair: tuple[Array, Array],
    hold: dict[str, float],
    off: list[str],
) -> Part:
    """`pair` is the source and the target of every control point. `hold` and `off` are those of both parts."""
    settings, names, model = TransformSettings(job), pick(control.names, rows), MODELS[_MODELS[kind]]
    with job.blaming("common"):
        sigmas = [
            own if own is None else np.sqrt(own)
            for own in (variances(one, rows, _SIGMAS[kind]) for one in control.tables)
        ]
    weighted, exclude = (
        any(one is not None for one in sigmas),
        [one for one in names if {one, f"{one}:{kind}"} & set(off)],
    )
    hold = {name: value for name, value in hold.items() if name in model.kinds}
    if kind == HEIGHT and len(names) - len(exclude) < model.least:
        hold = dict.fromkeys(model.shape, 0.0) | hold
        job.notes.append(Message("note.site_level"))
    try:
        fit = fit_transformation(
            pair[0][rows],
            pair[1][rows],
            model.name,
            names=names,
            estimator=settings.estimator,
            source_sigma=sigmas[0],
            target_sigma=sigmas[1],
            hold=hold,
            exclude=exclude,
            test=_shared(settings.testing.outlier_test(weighted), control),
            remove_outliers=settings.remove_outliers,
        )
    except GeocoreError as error:
        offer_exchange(job, error)
        raise GeocoreError(f"site.{kind}", text=error.message) from None
    return Part(job, kind, rows, fit, weighted)


def _shared(test: OutlierTest, control: Control) -> OutlierTest:
    """α holds for the whole calibration, so each of two parts has half."""
    return replace(test, alpha=test.alpha / 2) if control.in_height.any() and not test.per_test else test
