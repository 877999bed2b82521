"""Whether a comparison can be trusted. That points moved is its result, and no objection."""

from collections.abc import Sequence

import numpy as np

from geocore.arrays import any_of, pick
from geocore.deformation.comparing import Deformation
from geocore.formats.questions import Remedy
from geocore.messages import Message
from geocore.report.checks import Check, State
from geocore.tools.deform.epochs import Surveyed
from geocore.tools.job import Job
from geocore.tools.statistics import versus

_HOPEFUL = 3  # times its sigmas, at which an epoch's scatter may be that of blunders
_ALIKE = 4  # sigmas within which two movements are the same
_CHART = 0.02  # of a distance, by which the chart's axes may differ from those of a displacement
_SINKING = 0.5
_MOST_PAIRED = 300


def deformation_checks(job: Job, epochs: Sequence[Surveyed], found: Deformation) -> list[Check]:
    checks = [
        *_exchanged(job, epochs, found),
        *_scale(found),
        _stable(job, epochs, found),
        _located(found),
        _whole(job, found),
    ]
    if epochs[0].kind == "list":
        return checks
    return [*checks, _cleaned(job, epochs), _precisions(job, epochs, found), _redundancy(job, epochs)]


def _exchanged(job: Job, epochs: Sequence[Surveyed], found: Deformation) -> list[Check]:
    """Two points that each moved to where the other was."""
    for step, later in zip(found.steps, epochs[1:], strict=True):
        rows = np.flatnonzero(step.moved)
        rows = rows[np.argsort(-np.nansum(step.displacements[rows] ** 2, axis=1))[:_MOST_PAIRED]]
        places = step.pair.first.coordinates[step.pair.points[rows]]
        moves, ways = step.displacements[rows, None], places - places[:, None]
        # Where only one point rose, the two may also have gone on sinking.
        share = _SINKING if (moves[:, 0, 2] > 0).sum() == 1 else _CHART
        slack = _ALIKE * step.sigmas[rows, None] + share * np.nan_to_num(np.abs(ways)).max(axis=2, keepdims=True)
        arrives = ~(np.abs(moves - ways) > slack).any(axis=2)
        if len(pairs := np.argwhere(np.triu(arrives & arrives.T, 1))):
            names = [step.names[row] for row in rows[pairs[0]].tolist()]
            text = job.about(later.key, Message("doubt.changed_places", names=names))
            return [Check("exchanged", State.DOUBT, text, points=names)]
    return []


def _scale(found: Deformation) -> list[Check]:
    if found.scale is None:
        return []
    action = Remedy(Message("action.free_scale"), {"free_scale": True})
    return [Check("epoch_scale", State.DOUBT, Message("doubt.epoch_scale", ppm=1e6 * found.scale), actions=(action,))]


def _whole(job: Job, found: Deformation) -> Check:
    """A point must not pass for unmoved by the coordinates that happen to be left of it."""
    pair = found.last.pair
    if job.text("points") and not found.is_oriented:
        return Check("compared", State.DOUBT, job.about("points", Message("doubt.not_oriented")))
    if partly := pick(pair.names, any_of(pair.lacking & pair.mask.any(axis=0))):
        return Check("compared", State.DOUBT, Message("doubt.partly_compared", names=partly), points=partly)
    if pair.lacking.any():
        return Check(
            "compared", State.DOUBT, Message("doubt.only_plan" if pair.mask[:, 0].any() else "doubt.only_heights")
        )
    return Check("compared", State.PASSED, Message("passed.compared"))


def _stable(job: Job, epochs: Sequence[Surveyed], found: Deformation) -> Check:
    last, count, are_lists = found.last, int(found.last.stable.sum()), epochs[0].kind == "list"
    tests = {at: step.reference for at, step in enumerate(found.steps) if step.reference}
    worst_step = max(tests, key=lambda at: tests[at].statistic / tests[at].critical, default=0)
    worst = tests.get(worst_step)
    figure, limit = (worst.statistic, worst.critical) if worst else (None, None)

    def objecting(state: State, text: Message, names: Sequence[str] = (), *actions: Remedy) -> Check:
        return Check("stable", state, text, figure, limit, names, actions)

    def in_step(at: int, text: Message) -> Message:
        """The main table shows only the last epoch, where all may look well again."""
        return job.about(epochs[at + 1].key, text) if len(found.steps) > 1 else text

    for at, step in enumerate(found.steps):
        if undecided := pick(step.names, step.tested.outlier & step.stable):
            return objecting(State.FAILED, in_step(at, Message("failed.unstable", names=undecided)), undecided)
    if found.rivals:
        text = Message("doubt.rival_groups", names=found.rivals)
        return objecting(State.DOUBT, in_step(found.unrest, text), found.rivals)
    if found.released and found.basis == "named":
        text = Message("doubt.released", names=found.released, count=len(found.released))
        return objecting(State.DOUBT, in_step(found.unrest, text) if len(found.released) == 1 else text, found.released)
    if found.released:
        fixed = pick(last.names, any_of(np.isfinite(last.pair.fixed)))
        action = Remedy(Message("action.as_reference", names=fixed), {"reference": fixed})
        return objecting(State.DOUBT, Message("doubt.fixed_moved", names=found.released), found.released, action)
    if found.basis == "found" and 2 * count <= len(last.names):
        return objecting(
            State.DOUBT,
            Message("doubt.lists_apart" if are_lists else "doubt.minority", count=count, points=len(last.names)),
        )
    if found.basis == "found" and _rose_as_one(found):
        action = Remedy(Message("action.as_reference", names=found.moved), {"reference": found.moved})
        return objecting(State.DOUBT, Message("doubt.all_rose", names=found.moved), found.moved, action)
    if worst is None:
        return objecting(State.DOUBT, Message("doubt.reference_untested", names=found.stable))
    facts = versus(worst.statistic, worst.critical)
    if worst.significant and (found.basis != "found" or last.moved.any() or worst is not last.reference):
        return objecting(State.DOUBT, in_step(worst_step, Message("doubt.stable_changed", **facts)))
    if worst.significant:  # the other check says so
        return Check("stable", State.NOT_MADE, Message("not_made.stable"))
    return Check("stable", State.PASSED, Message("passed.stable", count=count, **facts), figure, limit)


def _rose_as_one(found: Deformation) -> bool:
    """So the benchmarks look when the building, which has more points, has sunk evenly."""
    moved = found.last.displacements[found.last.moved]
    if not len(moved) or not (moved[:, 2] > np.linalg.norm(np.nan_to_num(moved[:, :2]), axis=1)).all():
        return False
    return bool(np.ptp(moved[:, 2]) <= _ALIKE * found.last.sigmas[found.last.moved, 2].max())


def _located(found: Deformation) -> Check:
    whole = found.last.congruence
    facts, figures = versus(whole.statistic, whole.critical), (whole.statistic, whole.critical)
    if whole.significant and not found.moved:
        return Check("congruence", State.DOUBT, Message("doubt.no_single_point", **facts), *figures)
    key = "passed.changed" if whole.significant else "passed.single_points" if found.moved else "passed.congruent"
    return Check("congruence", State.PASSED, Message(key, **facts), *figures)


def _cleaned(job: Job, epochs: Sequence[Surveyed]) -> Check:
    for one in epochs:
        doubts = list(one.doubts)
        if len(one.removed) > max(3, (one.epoch.dof + len(one.removed)) / 10):
            doubts.append(Message("doubt.many_removed", count=len(one.removed)))
        if one.overall and one.overall.significant and (one.epoch.m0 or 0) > _HOPEFUL:
            doubts.append(Message("doubt.epoch_scatter", m0=one.epoch.m0))
        if doubts:
            return Check("cleaned", State.DOUBT, job.about(one.key, doubts[0]))
    count = sum(len(one.removed) for one in epochs)
    return Check("cleaned", State.PASSED, Message("passed.cleaned" if count else "passed.clean", count=count))


def _precisions(job: Job, epochs: Sequence[Surveyed], found: Deformation) -> Check:
    if found.precisions is None:
        return Check("precisions", State.NOT_MADE, Message("not_made.redundancy"))
    figures = found.precisions.test.statistic, found.precisions.test.critical
    if not found.precisions.test.significant:
        return Check("precisions", State.PASSED, Message("passed.precisions", **versus(*figures)), *figures)
    text = Message("doubt.precisions", epoch=job.label(epochs[found.precisions.epoch].key), **versus(*figures))
    return Check("precisions", State.DOUBT, text, *figures)


def _redundancy(job: Job, epochs: Sequence[Surveyed]) -> Check:
    for one in epochs:
        if one.unchecked:
            return Check(
                "redundancy", State.DOUBT, Message("doubt.like_movement", text=job.about(one.key, one.unchecked))
            )
    return Check("redundancy", State.PASSED, Message("passed.all_checked"))
