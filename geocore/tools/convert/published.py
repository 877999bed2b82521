"""A datum shift by published parameters, or by none."""

from math import isfinite

from geocore.arrays import pick
from geocore.coordinates.epsg import dataset
from geocore.formats.questions import Remedy
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State
from geocore.report.model import Column, Figure, Table, column
from geocore.report.units import ANGLE_UNITS, METRE, PPM, Unit
from geocore.tools.area_of_use import area_text
from geocore.tools.convert.shift import Arrival, Journey
from geocore.tools.published_gap import published_gap
from geocore.transform.routes import Route, Step, offered_routes, published_grids

_CADASTRAL = 0.1  # metres; parameters that are not better than this cannot carry a boundary
_UNITS = dict.fromkeys(("tx", "ty", "tz"), METRE) | dict.fromkeys(("rx", "ry", "rz"), ANGLE_UNITS["arcsec"])


def _accuracy_text(route: Route) -> Message | str:
    return f"{route.accuracy:g} m" if isfinite(route.accuracy) else Message("word.no_accuracy")


def route_label(route: Route) -> Message:
    return Message("shift.route", accuracy=_accuracy_text(route), codes=route.key, area=route.narrowest.area.name)


def route_remedy(route: Route) -> Remedy:
    return Remedy(route_label(route), {"shift": route.key})


def grid_hints(journey: Journey) -> list[Message]:
    grids = published_grids(journey.source.datum, journey.target.datum, journey.geodetic)
    return [Message("note.published_grid", names=[one.values[0] for one in grids])] if grids else []


def by_route(journey: Journey, route: Route) -> Arrival:
    report = journey.report
    report.checks += [_accuracy_check(route), _area_check(journey, route)]
    report.summary.append(Figure("accuracy", route.accuracy if isfinite(route.accuracy) else None, Unit("m", 1, 2)))
    report.tables.append(_parameters(route))
    report.notes += grid_hints(journey)
    if old := [step.operation.name for step in route.steps if step.operation.superseded]:
        report.warnings.append(Message("warning.superseded", names=old))
    first, *more = map(_step_text, route.steps)
    way = Message("shift.then", first=first, second=more[0]) if more else first
    return Arrival(route.apply(journey.geodetic), way, route.apply)


def _step_text(step: Step) -> Message:
    key = "shift.reversed" if step.inverse else "shift.step"
    return Message(key, code=step.operation.code, name=step.operation.name)


def _accuracy_check(route: Route) -> Check:
    if not isfinite(route.accuracy):
        return Check("shift", State.DOUBT, Message("doubt.no_accuracy"))
    figures = route.accuracy, _CADASTRAL
    if route.accuracy >= _CADASTRAL:
        return Check("shift", State.DOUBT, Message("doubt.accuracy", accuracy=_accuracy_text(route)), *figures)
    return Check("shift", State.PASSED, Message("passed.accuracy", accuracy=_accuracy_text(route)), *figures)


def _area_check(journey: Journey, route: Route) -> Check:
    area = area_text(route.narrowest.area)
    if not (outside := pick(journey.names, ~route.covers(journey.geodetic))):
        return Check("shift_area", State.PASSED, Message("passed.shift_area", area=area))
    others = offered_routes(journey.source.datum, journey.target.datum, journey.geodetic)
    text = Message("failed.shift_area", area=area, names=outside)
    return Check("shift_area", State.FAILED, text, points=outside, actions=tuple(map(route_remedy, others[:3])))


def _parameters(route: Route) -> Table:
    steps = route.steps
    columns = [
        Column("code", "EPSG", [str(step.operation.code) for step in steps]),
        column("reversed", [step.inverse for step in steps]),
        *(
            Column(name, Message(f"symbol.{name}"), [step.parameters.get(name, 0.0) for step in steps], unit)
            for name, unit in (_UNITS | {"scale": PPM}).items()
        ),
        Column(
            "convention", Message("option.convention"), [step.operation.kind for step in steps], terms="convention."
        ),
    ]
    pivots = [f"{value:.4f}" for step in steps for value in step.pivot]
    caption = Message("equation.published", version=dataset().version)
    if pivots:
        caption = Message("equation.published_pivot", text=caption, origin=pivots)
    return Table("shift", "published", columns, caption=caption)


def unshifted(journey: Journey) -> Arrival:
    """Latitude, longitude and height are taken to be the same on both datums."""
    source, target, geodetic = journey.source, journey.target, journey.geodetic
    text = Message("doubt.no_shift_near" if source.is_global and target.is_global else "doubt.no_shift_far")
    actions: tuple[Remedy, ...] = ()
    if compared := published_gap(source, target, geodetic, geodetic):
        (route, gap), actions = compared, (route_remedy(compared[0]),)
        if gap > route.accuracy:
            text = Message("doubt.no_shift", gap=length_text(gap), codes=route.key)
    journey.report.checks.append(Check("shift", State.DOUBT, text, actions=actions))
    return Arrival(geodetic, Message("shift.unshifted"), lambda points: points)
