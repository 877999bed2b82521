"""The checks that every tested adjustment makes."""

from collections.abc import Callable, Sequence

import numpy as np

from geocore.adjustment.groups import Group
from geocore.adjustment.testing import Comparison, OutlierTest, Tested
from geocore.arrays import Array, pick
from geocore.formats.questions import Remedy
from geocore.messages import Message
from geocore.report.checks import Check, State
from geocore.tools.job import Job
from geocore.tools.statistics import Testing, versus

_CONTROLLED = 0.03  # the least share of an error that must show in its residual
NOTABLE_RATIO = 1.4  # of two sigmas; a smaller one changes little, however significant it is


def shared_alpha(test: OutlierTest, count: int, others: int = 0) -> float:
    """The size of each of `count` further tests.

    The outlier test has α, and so have the global test and the `others` where they are made. The further tests share
    one more α, and less beside those.
    """
    return test.alpha / count / (1 + others + int(test.sigma0 is not None))


def leave_out(job: Job, keys: Sequence[str], names: Sequence[str] = ()) -> Remedy:
    """`names` are shown where the keys are not for reading."""
    listed = list(dict.fromkeys([*Testing(job).exclude, *keys]))
    return Remedy(Message("action.leave_out", names=list(names or keys)), {"exclude": listed})


def separate_variances() -> Remedy:
    return Remedy(Message("action.separate_variances"), {"variance_components": True})


def untestable(dof: int) -> Check:
    return Check("outliers", State.DOUBT, Message("doubt.untested" if dof else "doubt.unchecked"))


def no_outlier(tested: Tested, dof: int) -> Check:
    """For a test that names nothing."""
    if (closest := tested.closest) is None:
        return untestable(dof)
    statistic, limit = float(tested.statistic[closest]), float(tested.limits[closest])
    return Check("outliers", State.PASSED, Message("passed.outliers", **versus(statistic, limit)), statistic, limit)


def point_outliers(
    job: Job, names: Sequence[str], tested: Tested, dof: int, rivals: Callable[[int], list[int]]
) -> Check:
    """Choosing between a point and its `rivals` would be a guess, and is not offered."""
    if (worst := tested.worst) is None:
        return no_outlier(tested, dof)
    statistic, limit, name = float(tested.statistic[worst]), float(tested.limits[worst]), names[worst]
    text = Message("verdict.outlier", name=name, **versus(statistic, limit))
    if others := [names[row] for row in rivals(worst)]:
        text = Message("verdict.one_outlier_of", names=[name, *others], **versus(statistic, limit))
        return Check("outliers", State.FAILED, text, statistic, limit, [name, *others])
    return Check("outliers", State.FAILED, text, statistic, limit, [name], (leave_out(job, [name]),))


def control_check(names: Sequence[str], redundancy: Array, dof: int) -> Check:
    """A point far from the others draws the fit to itself, whatever its error. NaN is a point that was left out."""
    if not dof:
        return Check("control", State.NOT_MADE, Message("not_made.redundancy"))
    figures = float(np.nanmin(redundancy)), _CONTROLLED
    if weak := pick(names, redundancy < _CONTROLLED):
        return Check(
            "control", State.DOUBT, Message("doubt.control", names=weak, share=100 * figures[0]), *figures, weak
        )
    return Check("control", State.PASSED, Message("passed.control", share=100 * figures[0]), *figures)


def robust_check(group: Sequence[str] | None, named: Sequence[str], actions: tuple[Remedy, ...]) -> Check:
    """`group` is None if the search could not be made. The outlier test has `named` some already."""
    if group is None:
        return Check("robust", State.NOT_MADE, Message("not_made.robust"))
    if set(group) <= set(named):
        return Check("robust", State.PASSED, Message("passed.robust_no_more" if named else "passed.robust"))
    text = Message("verdict.masked", names=list(group), count=len(group))
    return Check("robust", State.FAILED, text, points=group, actions=actions)


Culprits = Callable[[], tuple[Sequence[str], tuple[Remedy, ...]]]


def culprits_of(job: Job, names: Sequence[str], group: Group | None) -> tuple[list[str], tuple[Remedy, ...]]:
    """For a group among the points with these `names`. Choosing between rivals would be a guess, and is not offered."""
    if group is None:
        return [], ()
    found = [names[item] for item in group.items + group.rivals]
    return found, () if group.rivals else (leave_out(job, found),)


def global_check(test: OutlierTest, overall: Comparison | None, culprits: Culprits) -> Check:
    """If it fails, it asks for the `culprits`: those that stand out against σ0, and how to be rid of them."""
    if overall is None:
        return Check("global", State.NOT_MADE, Message("not_made.redundancy" if test.sigma0 else "not_made.global"))
    figures = overall.statistic, overall.critical
    if not overall.significant:
        return Check("global", State.PASSED, Message("passed.global", **versus(*figures)), *figures)
    text = Message("warning.global_test", statistic=overall.statistic, critical=overall.critical)
    names, actions = culprits()
    if not names:
        return Check("global", State.FAILED, text, *figures)
    text = Message("failed.global_culprits", text=text, names=list(names))
    return Check("global", State.FAILED, text, *figures, names, actions)


def blamed(checks: Sequence[Check]) -> set[str]:
    """What the statistical checks name, to be marked in tables and charts."""
    return {name for check in checks if check.name in ("outliers", "robust", "global") for name in check.points}
