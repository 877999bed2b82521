"""The checks of a fitted geoid, and the fit in one sentence."""

from dataclasses import replace
from functools import partial

import numpy as np

from geocore.adjustment.testing import Comparison
from geocore.arrays import ROUNDING, pick, spread
from geocore.formats.questions import Remedy
from geocore.geoid.choice import SURFACES, is_narrow, testable
from geocore.geoid.fitting import GeoidFit
from geocore.geoid.polynomial import DEGREES
from geocore.geoid.screening import group_against_sigma0, masked_points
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
    shared_alpha,
)
from geocore.tools.job import Job
from geocore.tools.statistics import without

MOST_COMPARED = 300  # points up to which a named surface is also compared with the dense ones
_LARGEST_CORRECTION = 3.0  # metres of a base grid; national height datums lie within this of any geoid
_POOR = 0.1  # metres of leave-one-out error


def headline(fit: GeoidFit) -> Message:
    count = int(fit.used.sum())
    if fit.loo_rms is None:
        return Message("verdict.unchecked", count=count)
    key = "verdict.geoid_on_base" if fit.base else "verdict.geoid"
    text = Message(key, count=count, surface=Message(f"family.{fit.model}"), error=length_text(fit.loo_rms))
    return Message("verdict.plain", text=without(text, pick(fit.names, ~fit.used)))


def global_test(fit: GeoidFit, model: str = "") -> Comparison | None:
    """Of the scatter about the fit's surface or another. The spline has none, so collocation stands in for it."""
    model = model or fit.model
    if model == "spline" and fit.used.sum() >= SURFACES["collocation"]:
        model = "collocation"
    if fit.test.sigma0 is None or (surface := fit.trials.surface(model)).m0 is None:
        return None
    dof = max(surface.scatter_dof, 1)
    return fit.test.overall(surface.scatter**2 * dof, dof)


def _with_other_surface(fit: GeoidFit, failed: Check) -> Check:
    """If a more flexible surface predicts better and agrees with the sigmas, the fault may be this one's."""
    richer = [name for name in SURFACES if SURFACES[name] > SURFACES[fit.model] and name in DEGREES]
    if fit.model in DEGREES and fit.used.sum() <= MOST_COMPARED:
        richer.append("collocation")
    errors = fit.trials.errors(tuple(richer))
    for model in sorted(errors, key=errors.__getitem__):
        overall = global_test(fit, model)
        if overall is None or overall.significant:
            continue
        action = Remedy(Message("action.use_model", model=Message(f"surface.{model}")), {"model": model})
        if errors[model] < (fit.loo_rms or 0) / NOTABLE_RATIO and not failed.points:
            text = Message("doubt.stiff", model=Message(f"surface.{model}"))
            return replace(failed, state=State.DOUBT, text=text, actions=(action,))
        if errors[model] < 1.1 * (fit.loo_rms or 0) and model in testable(int(fit.used.sum())):
            failed = replace(failed, actions=(*failed.actions, action))
    return replace(failed, text=Message("failed.global_geoid", text=failed.text))


def _robust_alpha(fit: GeoidFit) -> float:
    """Among 8 or 9 points without σ0, two blunders can only just be found, so it takes a larger share."""
    if fit.test.sigma0 is None and fit.used.sum() in (8, 9):
        return 3 * fit.test.alpha
    return shared_alpha(fit.test, 1)


def _culprits(job: Job, fit: GeoidFit) -> tuple[list[str], tuple[Remedy, ...]]:
    return culprits_of(job, pick(fit.names, fit.used), group_against_sigma0(fit.trials, fit.asked, fit.test))


def _rivals(fit: GeoidFit, row: int) -> list[int]:
    return fit.surface.biases(fit.points.step * ROUNDING).rival_rows(fit.used, row) if fit.model in DEGREES else []


def geoid_checks(job: Job, fit: GeoidFit) -> list[Check]:
    outliers = point_outliers(job, fit.names, fit.tested, fit.surface.dof, partial(_rivals, fit))
    group = masked_points(fit.trials, fit.asked, fit.proposed[fit.used], fit.test, _robust_alpha(fit))
    if group is None:
        robust = robust_check(None, (), ())
    else:
        names = pick(pick(fit.names, fit.used), group)
        robust = robust_check(names, outliers.points, (leave_out(job, names),))
    overall = global_check(fit.test, global_test(fit), lambda: _culprits(job, fit))
    if overall.objects:
        overall = _with_other_surface(fit, overall)
    control = Check("control", State.NOT_MADE, Message("not_made.flexible"))
    if fit.model in DEGREES:
        control = control_check(fit.names, spread(fit.surface.redundancy, fit.used), fit.surface.dof)
    narrow = [Message("warning.narrow")] if _needs_width(fit) and is_narrow(fit.surface.control) else []
    checks = [outliers, robust, overall, control, _prediction(fit), _redundancy(fit), *doubts("layout", narrow)]
    return [*checks, _correction(fit)] if fit.base else checks


def _needs_width(fit: GeoidFit) -> bool:
    return bool(fit.used.sum() > 2 and not (fit.base and fit.model == "constant"))


def _correction(fit: GeoidFit) -> Check:
    """A fit would make up for a wrong grid at its own points, but not between them."""
    size = float(np.abs(np.median(fit.points.values[fit.used])))
    facts = {"size": length_text(size), "limit": length_text(_LARGEST_CORRECTION)}
    if size > _LARGEST_CORRECTION:
        return Check("base", State.DOUBT, Message("doubt.base", **facts), size, _LARGEST_CORRECTION)
    return Check("base", State.PASSED, Message("passed.base", **facts), size, _LARGEST_CORRECTION)


def _redundancy(fit: GeoidFit) -> Check:
    """The automatic choice is then between too few surfaces; a named one may fit only by having no choice.

    A base grid has the tilt, so that a constant may be all it lacks.
    """
    count = int(fit.used.sum())
    if fit.model in testable(count) and (fit.asked != "auto" or fit.base or "plane" in testable(count)):
        return Check("surface", State.PASSED, Message("passed.surface"))
    if fit.asked == "auto":
        return Check("surface", State.DOUBT, Message("doubt.no_tilt"))
    automatic = Remedy(Message("action.automatic_surface"), {"model": "auto"})
    actions = (automatic,) if "plane" in testable(count) else ()
    return Check("surface", State.DOUBT, Message("doubt.surface", count=count), actions=actions)


def _prediction(fit: GeoidFit) -> Check:
    if (error := fit.loo_rms) is None:
        return Check("prediction", State.DOUBT, Message("doubt.no_prediction"))
    facts = {"size": length_text(error), "limit": length_text(_POOR)}
    if error > _POOR:
        return Check("prediction", State.DOUBT, Message("doubt.prediction", **facts), error, _POOR)
    return Check("prediction", State.PASSED, Message("passed.prediction", **facts), error, _POOR)
