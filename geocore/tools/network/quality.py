"""The checks of what a network can deliver: its variances, closures, redundancy, precision and datum."""

import numpy as np

from geocore.adjustment.components import Components
from geocore.adjustment.distributions import chi2_critical
from geocore.arrays import Array, pick
from geocore.formats.questions import Remedy
from geocore.messages import Message
from geocore.network.adjusting import Adjusted
from geocore.network.closures import Closures
from geocore.network.components import TYPES, type_factors, type_variances
from geocore.network.control import LEAST_M0
from geocore.network.defect import motion_words
from geocore.network.kinds import VECTOR
from geocore.report.cells import length_text
from geocore.report.checks import Check, State
from geocore.tools.checks import NOTABLE_RATIO, separate_variances
from geocore.tools.job import Job
from geocore.tools.network.naming import Naming
from geocore.tools.network.posing import Posed
from geocore.tools.network.settings import NetworkSettings
from geocore.tools.statistics import versus

_CHECKED = 0.001  # the least share of a blunder that must show in its residual
_FEW = 10  # degrees of freedom, among which a factor may be one blunder's doing
_LARGEST_FACTOR = 4  # that is credible for a total station or a level


def variances_check(result: Adjusted, alpha: float, has_blunders: bool) -> Check:
    found = type_variances(result.solution)
    types, factors = np.flatnonzero(found.estimable), type_factors(result.problem)

    def listed(codes: Array, values: Array) -> list[Message]:
        return [Message("list.factor", name=Message(f"observed.{TYPES[code]}"), factor=values[code]) for code in codes]

    if result.problem.factors is not None and len(types):
        gnss = np.char.startswith(np.array(TYPES)[types], "vector")
        limits = np.where(found.dofs[types] < _FEW, 2, np.where(gnss, np.inf, _LARGEST_FACTOR))
        if len(large := types[factors[types] > limits]):
            return Check("variances", State.DOUBT, Message("doubt.factors", names=listed(large, factors)))
        return Check("variances", State.PASSED, Message("passed.factors", names=listed(types, factors)))
    # Hopeful sigmas make outliers of good observations, so a small one does not hold this check back.
    has_blunders &= (
        result.final.control_is_blamed or result.final.misfits.omega.max() > result.solution.adjustment.omega / 10
    )
    if len(types) < 2 or has_blunders or not result.m0:
        return Check(
            "variances", State.NOT_MADE, Message("not_made.after_blunders" if has_blunders else "not_made.types")
        )
    variances = np.maximum(found.ratios[types], LEAST_M0) ** 2
    pairs = [(a, b) for a in range(len(types)) for b in range(len(types)) if a != b]
    ratios = [Components(variances, found.dofs[types]).exceeds(*pair, alpha / len(pairs)) for pair in pairs]
    figures = max(
        ((one.statistic, max(one.critical, NOTABLE_RATIO**2)) for one in ratios), key=lambda one: one[0] / one[1]
    )
    if figures[0] <= figures[1]:
        return Check("variances", State.PASSED, Message("passed.types", names=listed(types, found.ratios)), *figures)
    text = Message("doubt.types", names=listed(types, found.ratios))
    return Check("variances", State.DOUBT, text, *figures, actions=(separate_variances(),))


def closure_limits(closures: Closures, alpha: float) -> Array:
    """Of the root of each square."""
    return np.sqrt([chi2_critical(alpha / len(closures.squares), rank) for rank in closures.ranks.tolist()])


def route_text(names: tuple[str, ...], route: list[int]) -> str:
    return "→".join(names[point] for point in (route if len(route) == 2 else [*route, route[0]]))


def closures_check(name: str, closures: Closures, names: tuple[str, ...], alpha: float) -> Check:
    """They are held against the sigmas alone, which no blunder can inflate."""
    values, limits = np.sqrt(closures.squares), closure_limits(closures, alpha)
    worst = int((values / limits).argmax())
    figures = float(values[worst]), float(limits[worst])
    if figures[0] <= figures[1]:
        return Check(name, State.PASSED, Message("passed.closures", count=len(values), **versus(*figures)), *figures)
    size, route = (
        length_text(float(np.sqrt(np.nansum(closures.gaps[worst] ** 2)))),
        route_text(names, closures.routes[worst]),
    )
    facts = {"exceeded": int((values > limits).sum()), "count": len(values), "route": route, "size": size}
    return Check(name, State.DOUBT, Message("doubt.closures", **facts, **versus(*figures)), *figures)


def lone_directions(result: Adjusted) -> Array:
    """The rows of sets of one, which say nothing."""
    sets = np.where(result.used, result.problem.network.sets, -1)
    return (sets >= 0) & (np.bincount(sets + 1)[sets + 1] == 1)


def redundancy_check(result: Adjusted, naming: Naming) -> Check:
    network = result.problem.network
    if not result.dof:
        if result.problem.is_planned:
            return Check("redundancy", State.DOUBT, Message("doubt.unchecked"))
        return Check("redundancy", State.NOT_MADE, Message("not_made.redundancy"))
    # A correlated row may have an r of any size, and yet be checked as well as its bias's weight says.
    adjustment = result.solution.adjustment
    own = np.concatenate([np.einsum("mii->mi", run).ravel() for run in adjustment.weights.blocks])
    shares = result.solution.by_row(adjustment.bias_weights / own)
    shares[lone_directions(result) | network.trait("position")] = np.nan
    figures = float(np.nanmin(shares.clip(0), initial=1)), _CHECKED
    if weak := list(dict.fromkeys(network.item[shares < _CHECKED].tolist())):
        text = Message("doubt.unchecked_rows", names=list(map(naming.label, weak[:13])) + weak[13:])
        return Check("redundancy", State.DOUBT, text, *figures, list(map(naming.key, weak)))
    return Check("redundancy", State.PASSED, Message("passed.checked_rows", share=100 * figures[0]), *figures)


def precision_check(job: Job, result: Adjusted) -> Check:
    """Of the major axis, or of the height."""
    sizes = np.nan_to_num(np.fmax(result.ellipses.major, result.sigmas[:, 2]))
    if (limit := NetworkSettings(job).tolerance) is None:
        return Check("precision", State.NOT_MADE, Message("not_made.precision"))
    figures = float(sizes.max()), limit
    facts = {"size": length_text(figures[0]), "limit": length_text(limit), "name": result.names[int(sizes.argmax())]}
    if weak := pick(result.names, sizes > limit):
        return Check("precision", State.DOUBT, Message("doubt.precision", names=weak, **facts), *figures, weak)
    return Check("precision", State.PASSED, Message("passed.precision", **facts), *figures)


def datum_check(job: Job, posed: Posed, result: Adjusted, has_details: bool) -> Check:
    """What floats must not look as if it were tied, nor have a scale that nothing gave it."""
    problem, motions = result.problem, result.solution.setup.defect.names
    if not ((problem.observed & ~problem.held).any() or has_details):
        return Check("datum", State.DOUBT, Message("doubt.all_fixed"))
    if not motions:
        return Check("datum", State.PASSED, Message("passed.datum"))
    given = (np.isfinite(problem.given) & problem.observed).sum(axis=0)
    if "scale" in motions and given[0] < 2:
        return Check("datum", State.DOUBT, Message("doubt.no_scale"))
    wanted = NetworkSettings(job).datum == "free" or problem.chosen.any() or not posed.offered.any()
    if wanted:
        return Check("datum", State.PASSED, Message("passed.free_datum", motions=motion_words(motions)))
    actions: tuple[Remedy, ...] = ()
    if motions == ("height",) and not problem.network.has(VECTOR).any():
        actions = (Remedy(Message("action.plan_only"), {"plan_only": True}),)
    return Check("datum", State.DOUBT, Message("doubt.floating", motions=motion_words(motions)), actions=actions)
