"""Courses of movement that a slip explains as well as nature does. Only the user can tell which it was."""

from collections.abc import Sequence

import numpy as np

from geocore.arrays import pick
from geocore.deformation.series import Series, Velocities
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.tools.deform.epochs import Surveyed
from geocore.tools.job import Job

_CLEAR = 4  # sigmas
_SUDDEN = 3  # times any other step of the point, and that of any other point
_BENT = 3  # times the limit of the scatter about a line, which chance does not reach


def ask_about_courses(job: Job, epochs: Sequence[Surveyed], series: Series, velocities: Velocities | None) -> None:
    """A sign is asked about if it names a point that no stronger one has; and anew with each further epoch."""
    keys = [one.key for one in epochs]
    labels = list(map(job.label, keys))
    signs = {
        "returns": _returns(series, labels),
        "jump": _jump(series, labels) if epochs[0].kind == "list" else None,
        "bent": _bent(series, velocities) if velocities else None,
    }
    named: set[str] = set()
    for name, text in signs.items():
        if text and not named.issuperset(text.facts["names"]):
            job.inquiry(keys[0]).ask(f"{name}_{len(keys)}", text, {"real": Message("choice.real_movement")})
            named.update(text.facts["names"])


def _returns(series: Series, labels: list[Message]) -> Message | None:
    """A point that goes one way and then back may be a dam's; or a wrong figure, a reset stud or exchanged epochs."""
    moves = np.nan_to_num(series.displacements)
    farthest = moves[np.arange(len(moves)), np.linalg.norm(moves, axis=2).argmax(axis=1)]
    ways = farthest / np.maximum(np.linalg.norm(farthest, axis=1, keepdims=True), 1e-12)
    along = np.where(np.isfinite(series.displacements).any(axis=2), (moves * ways[:, None]).sum(axis=2), np.nan)
    sigmas = np.linalg.norm(np.nan_to_num(series.sigmas) * ways[:, None], axis=2).max(axis=1, keepdims=True)
    back = np.fmax.accumulate(along, axis=1) - along > _CLEAR * sigmas
    back &= series.moved.any(axis=1, keepdims=True)
    if not back.any():
        return None
    names, first = pick(series.names, back.any(axis=1)), int(back.any(axis=0).argmax())
    return Message("question.returns", names=names, epoch=labels[first])


def _jump(series: Series, labels: list[Message]) -> Message | None:
    """Nothing checks a list's figures; and one that is wrong in the first or the last list does not come back."""
    steps = np.linalg.norm(np.nan_to_num(np.diff(series.displacements, axis=1)), axis=2)
    steps = np.maximum(steps, _CLEAR * np.nanmax(series.sigmas, initial=0))
    row, at = np.unravel_index(steps.argmax(), steps.shape)
    others = max(np.delete(steps[row], at).max(), np.delete(steps[:, at], row).max(initial=0))
    if at not in (0, steps.shape[1] - 1) or steps[row, at] <= _SUDDEN * others:
        return None
    size = length_text(steps[row, at])
    return Message("question.jump", names=[series.names[row]], first=labels[at], second=labels[at + 1], size=size)


def _bent(series: Series, velocities: Velocities) -> Message | None:
    names = pick(series.names, velocities.bends > _BENT)
    return Message("question.bent", names=names) if names else None
