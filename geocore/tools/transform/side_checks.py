"""Whether the two sides of a fit are the systems that the user takes them for. A good fit cannot show that."""

import numpy as np

from geocore.coordinates.plane import has_zone_digits, spreads
from geocore.formats.tables.frames import Agreement, Frame, take_frame
from geocore.formats.tables.headings import plain
from geocore.formats.tables.rules.sides import runs_backwards
from geocore.messages import Message
from geocore.report.checks import Check, State
from geocore.tools.job import Job
from geocore.tools.transform.common import Common
from geocore.tools.transform.settings import TransformSettings
from geocore.transform.result import TransformationFit

# No two datums differ by so much on one projection; UTM and a 3° zone differ by 400 ppm, and two zones by degrees.
_LARGEST_SCALE, _LARGEST_TURN = 300e-6, np.radians(0.2)


def side_checks(job: Job, common: Common, fit: TransformationFit, scatter: float) -> list[Check]:
    """Listed only if they object, since nothing shows that the systems are right."""
    source, target = fit.problem.source, fit.problem.target
    if np.array_equal(source, target):
        return [Check("sides", State.DOUBT, Message("doubt.same_lists"))]
    settings = TransformSettings(job)
    named = [take_frame(plain(name))[0] for name in (settings.source_name, settings.target_name)]
    found = _misnamed(common, named)
    if len(fit.problem.model.shifts) == 2 and all(
        has_zone_digits(*one[:, :2].mean(axis=0)) for one in (source, target)
    ):
        if not found and runs_backwards(named, target[:, 1] - source[:, 1]):
            found = [Message("doubt.backwards", source=named[0].name, target=named[1].name)]
        if not all(side.system for side in common.sides):
            found += _other_projections(fit, scatter)
    return [Check("sides", State.DOUBT, text) for text in found]


def _misnamed(common: Common, named: list[Frame]) -> list[Message]:
    """The names go into the report and into the names of files."""
    found = []
    for name, stated, word in zip(named, common.frames, ("source", "target"), strict=True):
        if name.agreement(stated) is Agreement.DIFFERS:
            found.append(Message(f"doubt.misnamed_{word}", name=name.name, stated=stated.name))
    return found[:1]


def _other_projections(fit: TransformationFit, scatter: float) -> list[Message]:
    (a, b), (c, d) = fit.transformation.matrices[0]
    scale, turn = np.hypot(a + d, b - c) / 2 - 1, np.arctan2(b - c, a + d)
    margin = 3 * max(scatter, 0.01) / spreads(fit.problem.source)[0]
    if abs(scale) < _LARGEST_SCALE + margin and abs(turn) < _LARGEST_TURN + margin:
        return []
    return [Message("doubt.other_projections", ppm=1e6 * scale, degrees=float(np.degrees(turn)))]
