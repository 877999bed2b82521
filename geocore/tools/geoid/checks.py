"""The checks of a fitted geoid, and the fit in one sentence."""

from geocore.adjustment.testing import Comparison
from geocore.arrays import Array, pick
from geocore.formats.questions import Remedy
from geocore.geoid.choice import SURFACES, is_narrow, testable
from geocore.geoid.fitting import GeoidFit
from geocore.geoid.screening import masked_points, points_against
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State, doubts
from geocore.tools.checks import global_check, leave_out, point_outliers, robust_check, shared_alpha
from geocore.tools.job import Job
from geocore.tools.statistics import without

_POOR = 0.1  # metres of leave-one-out error


def headline(fit: GeoidFit) -> Message:
    count = int(fit.used.sum())
    if fit.loo_rms is None:
        return Message("verdict.unchecked", count=count)
    text = Message("verdict.geoid", count=count, surface=Message(f"family.{fit.model}"), error=length_text(fit.loo_rms))
    return Message("verdict.plain", text=without(text, pick(fit.names, ~fit.used)))


def global_test(fit: GeoidFit) -> Comparison | None:
    """Of the scatter about the surface. The spline has none, so collocation stands in for it."""
    surface = fit.surface
    if fit.test.sigma0 and fit.model == "spline" and fit.used.sum() >= SURFACES["collocation"]:
        surface = fit.trials.surface("collocation")
    if surface.m0 is None:
        return None
    dof = max(surface.scatter_dof, 1)
    return fit.test.overall(surface.scatter**2 * dof, dof)


def geoid_checks(job: Job, fit: GeoidFit) -> list[Check]:
    def named(mask: Array) -> tuple[list[str], tuple[Remedy, ...]]:
        names = pick(pick(fit.names, fit.used), mask)
        return names, (leave_out(job, names),)

    outliers = point_outliers(job, fit.names, fit.tested, fit.surface.dof)
    group = masked_points(fit.trials, fit.asked, fit.proposed[fit.used], fit.test, shared_alpha(fit.test, 1))
    if group is None:
        robust = robust_check(None, (), ())
    else:
        names, actions = named(group)
        robust = robust_check(names, outliers.points, actions)
    overall = global_check(fit.test, global_test(fit), lambda: named(points_against(fit.trials, fit.asked, fit.test)))
    narrow = [Message("warning.narrow")] if fit.used.sum() > 2 and is_narrow(fit.surface.control) else []
    return [outliers, robust, overall, _prediction(fit), _redundancy(fit), *doubts("layout", narrow)]


def _redundancy(fit: GeoidFit) -> Check:
    """The automatic choice is then between too few surfaces; a named one may fit only by having no choice."""
    count = int(fit.used.sum())
    if fit.model in testable(count) and (fit.asked != "auto" or "plane" in testable(count)):
        return Check("surface", State.PASSED, Message("passed.surface"))
    if fit.asked == "auto":
        return Check("surface", State.DOUBT, Message("doubt.no_tilt"))
    automatic = Remedy(Message("action.automatic_surface"), {"model": "auto"})
    return Check("surface", State.DOUBT, Message("doubt.surface", count=count), actions=(automatic,))


def _prediction(fit: GeoidFit) -> Check:
    if (error := fit.loo_rms) is None:
        return Check("prediction", State.DOUBT, Message("doubt.no_prediction"))
    facts = {"size": length_text(error), "limit": length_text(_POOR)}
    if error > _POOR:
        return Check("prediction", State.DOUBT, Message("doubt.prediction", limit=facts["limit"]), error, _POOR)
    return Check("prediction", State.PASSED, Message("passed.prediction", **facts), error, _POOR)
