"""Whether all of a job's drawings has moved, and where it may be trusted."""

from collections import Counter

import numpy as np

from geocore.coordinates.plane import HULL_TOLERANCE
from geocore.coordinates.systems import System, convert_with_gaps
from geocore.formats.drawings.kml import is_wgs84
from geocore.formats.units import LENGTHS
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State, doubts
from geocore.tools.area_of_use import area_warnings
from geocore.tools.drawings.moving import Moved
from geocore.tools.drawings.reading import extremes
from geocore.tools.drawings.way import Reach, Way
from geocore.tools.extrapolation import reach_of

_MISSHAPEN = 0.01  # metres
_NAMED = 6


def _counted(counts: Counter[str]) -> list[str]:
    return [f"{count} {kind}" for kind, count in counts.most_common()]


def completeness(all_moved: list[Moved], unread: Counter[str]) -> list[Check]:
    moved = sum((one.drawing.moved_counts for one in all_moved), Counter[str]())
    left = sum((one.left for one in all_moved), Counter[str]())
    checks = []
    if left:
        text = Message("doubt.drawing_left", moved=moved.total(), count=left.total(), kinds=_counted(left))
        checks.append(Check("drawing", State.DOUBT, text, left.total(), 0))
    if unread:
        checks.append(Check("drawing", State.DOUBT, Message("doubt.drawing_unread", names=list(unread))))
    passed = Message("passed.drawing", count=moved.total(), kinds=_counted(moved))
    return checks or [Check("drawing", State.PASSED, passed, 0, 0)]


def heights_check(all_moved: list[Moved], asked: bool) -> Check:
    total = sum(int(np.isfinite(one.before[:, 2]).sum()) for one in all_moved)
    if not asked:
        return Check("drawing_heights", State.NOT_MADE, Message("not_made.drawing_heights"))
    if not total:
        return Check("drawing_heights", State.DOUBT, Message("doubt.drawing_flat"))
    if unraised := sum(one.unraised for one in all_moved):
        return Check("drawing_heights", State.DOUBT, Message("doubt.drawing_heights", count=unraised, total=total))
    return Check("drawing_heights", State.PASSED, Message("passed.drawing_heights", count=total))


def shape_checks(all_moved: list[Moved], target: System | None) -> list[Check]:
    """A circle or a block can be turned and scaled, but not bent."""
    if not (shaped := [one for one in all_moved if one.drawing.format == "DXF"]):
        return []
    worst = max(shaped, key=lambda one: one.rewritten.misshapen)
    miss, item = worst.rewritten.misshapen
    miss *= LENGTHS[target.unit if target else "m"]
    if miss <= _MISSHAPEN:
        text = Message("passed.drawing_shape", distance=length_text(miss))
        return [Check("drawing_shape", State.PASSED, text, miss, _MISSHAPEN)]
    text = Message("doubt.drawing_shape", name=worst.name(item), distance=length_text(miss))
    return [Check("drawing_shape", State.DOUBT, text, miss, _MISSHAPEN, [worst.name(item)])]


def system_checks(all_moved: list[Moved], way: Way) -> list[Check]:
    """What the files will say of their system."""
    formats, warnings = {one.drawing.format for one in all_moved}, []
    if way.target is None and any(one.drawing.declared for one in all_moved):
        warnings.append(Message("doubt.drawing_unnamed"))
    if "KML" in formats and not is_wgs84(way.target):
        warnings.append(Message("doubt.drawing_kml"))
    units = [system.unit if system else "m" for system in (way.source, way.target)]
    if units[0] != units[1] and "DXF" in formats:
        warnings.append(Message("doubt.drawing_unit"))
    if warnings or (way.source and any(one.drawing.declared for one in all_moved)):
        return doubts("drawing_system", warnings)
    return [Check("drawing_system", State.NOT_MADE, Message("not_made.drawing_system", source=way.titles[0]))]


def zone_checks(all_moved: list[Moved], way: Way) -> list[Check]:
    outer = [(one, extremes(one.drawing)) for one in all_moved]
    names = [one.name(item) for one, rows in outer for item in one.drawing.owners[rows].tolist()]
    before = np.vstack([one.before[rows] for one, rows in outer])
    after, checks = np.vstack([one.after[rows] for one, rows in outer]), list[Check]()
    for system, points in ((way.source, before), (way.target, after)):
        if system and system.datum is not None and not any(check.objects for check in checks):
            warnings = area_warnings(names, convert_with_gaps(points, system, system.as_geodetic()), system, False)
            for warning in warnings:
                warning.facts["names"] = list(dict.fromkeys(warning.facts["names"]))
            checks += doubts("zone", warnings)
    return checks


def area_check(all_moved: list[Moved], reach: Reach) -> Check:
    """It names the entities that reach farthest."""
    limit, outside = reach_of(reach.fitted), np.concatenate([one.outside for one in all_moved])
    figures = float(outside.max()), limit
    if figures[0] <= HULL_TOLERANCE:
        return Check("drawing_area", State.PASSED, Message("passed.drawing_inside"), *figures)
    beyond = limit if figures[0] > limit else HULL_TOLERANCE
    found = [
        (one.outside[item], one.name(item))
        for one in all_moved
        for item in np.argsort(-one.outside)[:_NAMED].tolist()
        if one.outside[item] > beyond
    ]
    names = [name for _, name in sorted(found, key=lambda pair: -pair[0])[:_NAMED]]
    facts = {"count": int((outside > beyond).sum()), "distance": length_text(figures[0]), "names": names}
    if figures[0] > limit:
        return Check("drawing_area", State.DOUBT, Message("doubt.drawing_far", **facts), *figures, names)
    return Check(
        "drawing_area", State.PASSED, Message("passed.drawing_near", limit=length_text(limit), **facts), *figures
    )
