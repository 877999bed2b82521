"""Whether all of a job's drawings has moved, and where it may be trusted."""

from collections import Counter

import numpy as np

from geocore.coordinates.plane import HULL_TOLERANCE
from geocore.coordinates.systems import System, geodetic_with_gaps
from geocore.formats.drawings.kml import is_wgs84
from geocore.formats.units import LENGTHS
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State, doubts
from geocore.tools.area_of_use import area_warnings
from geocore.tools.drawings.moving import Moved, outermost_points
from geocore.tools.drawings.way import Reach, Way
from geocore.tools.extrapolation import reach_of
from geocore.tools.published_gap import published_check

_MISSHAPEN = 0.01  # metres
_NAMED = 6


def _counted(counts: Counter[str]) -> list[str]:
    return [f"{count} {kind}" for kind, count in counts.most_common()]


def completeness(all_moved: list[Moved], unread: Counter[str]) -> list[Check]:
    moved = sum((one.drawing.moved_counts for one in all_moved), Counter[str]())
    left = sum((one.left for one in all_moved), Counter[str]())
    checks = []
    if left:
        text = Message("doubt.drawing_left", kinds=_counted(left))
        checks.append(Check("drawing", State.DOUBT, text, left.total(), 0))
    if unread:
        checks.append(Check("drawing", State.DOUBT, Message("doubt.drawing_unread", names=list(unread))))
    checks += [Check("drawing", State.DOUBT, doubt) for one in all_moved for doubt in one.drawing.doubts]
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
    silent = [one.drawing.name for one in all_moved if not (way.source and one.drawing.declared)]
    if warnings or not silent:
        return doubts("drawing_system", warnings)
    return [Check("drawing_system", State.NOT_MADE, Message("not_made.drawing_system", names=silent))]


def zone_checks(all_moved: list[Moved], way: Way) -> list[Check]:
    names = [one.name(item) for one in all_moved for item in one.drawing.owners[one.outermost].tolist()]
    checks = list[Check]()
    for system, points in zip((way.source, way.target), outermost_points(all_moved), strict=True):
        if system and system.datum is not None and not any(check.objects for check in checks):
            warnings = area_warnings(names, geodetic_with_gaps(points, system), system, False)
            for warning in warnings:
                warning.facts["names"] = list(dict.fromkeys(warning.facts["names"]))
            checks += doubts("zone", warnings)
    return checks


def against_published(all_moved: list[Moved], way: Way) -> list[Check]:
    """The new file is going to state the target's name, so that must not be the wrong one."""
    source, target = way.source, way.target
    if not (way.is_own and source and target) or source.shares_datum(target):
        return []
    before, after = outermost_points(all_moved)
    start = geodetic_with_gaps(before * [1, 1, np.nan], source)
    return [published_check(source, target, start, geodetic_with_gaps(after, target))]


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
    if figures[0] > limit and _looks_swapped(all_moved, reach):
        return Check("drawing_area", State.DOUBT, Message("doubt.drawing_swapped"), *figures, names)
    if figures[0] > limit:
        return Check("drawing_area", State.DOUBT, Message("doubt.drawing_far", **facts), *figures, names)
    return Check(
        "drawing_area", State.PASSED, Message("passed.drawing_near", limit=length_text(limit), **facts), *figures
    )


def _looks_swapped(all_moved: list[Moved], reach: Reach) -> bool:
    """Whether it would lie on the common points if its x and y were exchanged."""
    middle = np.median(outermost_points(all_moved)[0][:, :2], axis=0)
    common = reach.leaving(reach.fitted)[:, :2]
    own, swapped = (np.linalg.norm(one - common.mean(axis=0)) for one in (middle, middle[::-1]))
    return bool(swapped < 2 * reach_of(common) < own / 10)
