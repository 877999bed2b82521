"""Which way leads from one datum to the other. It is always the user who says."""

from contextlib import suppress
from dataclasses import replace
from typing import NoReturn

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.systems import System
from geocore.formats.questions import Question, Remedy, UnansweredError
from geocore.messages import GeocoreError, Message
from geocore.report.model import Report
from geocore.tools.convert.files import by_file
from geocore.tools.convert.published import by_route, grid_hints, route_label, route_remedy, unshifted
from geocore.tools.convert.settings import NO_SHIFT, ConvertSettings, required_system
from geocore.tools.convert.shift import Arrival, Journey
from geocore.tools.declarations import DRAWING, FILE, Offers
from geocore.tools.job import Job
from geocore.tools.positions import read_positions
from geocore.tools.published_gap import published_check
from geocore.transform.routes import Route, named_routes, offered_routes, route_codes

NONE = np.zeros((0, 3))  # no points
_MOST_BUTTONS, _MOST_OFFERS = 4, 20


def shift_offers(job: Job) -> dict[str, Offers]:
    """Between two datums: the published routes that cover the points, if those can be read yet."""
    offers: dict[str, Offers] = {}
    with suppress(GeocoreError):
        source, target = ConvertSettings(job).source, ConvertSettings(job).target
        if source and target and not source.shares_datum(target):
            offers["shift"] = {}
            table = job.tables.get("points")
            geodetic = source.to_geodetic(read_positions(job, table, source, heights_matter=False)) if table else NONE
            if len(geodetic := np.vstack([geodetic, _outermost(job, source)[1]])):
                routes = offered_routes(source.datum, target.datum, geodetic)[:_MOST_OFFERS]
                offers["shift"] = {route.key: route_label(route) for route in routes}
    return offers


def _outermost(job: Job, source: System) -> tuple[list[str], Array]:
    if not job.text(DRAWING):
        return [], NONE
    from geocore.tools.drawings.reading import outermost

    return outermost(job, source)


def needs_shift(job: Job, source: System, target: System) -> bool:
    return not (source.shares_datum(target) and ConvertSettings(job).shift in ("", NO_SHIFT))


def travel(job: Job, report: Report, names: list[str], geodetic: Array) -> Arrival:
    """Of the listed points. The way is chosen and checked for the job's drawings too."""
    source, target, chosen = required_system(job, "from"), required_system(job, "to"), ConvertSettings(job).shift
    (more_names, more), count = _outermost(job, source), len(names)
    journey = Journey(job, source, target, names + more_names, np.vstack([geodetic, more]), count, report)
    if chosen == FILE:
        arrival = by_file(journey)
        report.checks.append(published_check(source, target, journey.geodetic, arrival.geodetic))
    else:
        with job.blaming("shift"):
            arrival = unshifted(journey) if chosen == NO_SHIFT else by_route(journey, _route(journey, chosen))
    report.route.append(Message("route.shifted", way=arrival.way))
    columns = [replace(one, values=np.asarray(one.values)[:count]) for one in arrival.columns]
    return replace(arrival, geodetic=arrival.geodetic[:count], columns=columns)


def _route(journey: Journey, chosen: str) -> Route:
    source, target = journey.source, journey.target
    facts = {"source": source.name, "target": target.name, "codes": chosen[:80]}
    if not chosen:
        _offer(journey, Message("question.shift", **facts))
    if (codes := route_codes(chosen)) is None:
        raise GeocoreError("error.shift", value=chosen[:80])
    if source.shares_datum(target):
        remedy = Remedy(Message("action.clear_shift"), {"shift": ""})
        _refuse(Message("question.needless_shift", **facts), [remedy])
    routes = named_routes(codes, source.datum, target.datum)
    # A route that is named in full is taken wherever the points lie, and its check says so.
    covering = [one for one in routes if len(one.codes) == len(codes) or one.covers(journey.geodetic).all()]
    if len(covering) > 1 or (covering and not covering[0].is_settled_by(codes)):
        _refuse(Message("question.half_shift", **facts), list(map(route_remedy, covering[:_MOST_BUTTONS])))
    if not covering:
        _offer(journey, Message("question.wrong_shift", **facts))
    return covering[0]


def _offer(journey: Journey, reason: Message) -> NoReturn:
    routes = offered_routes(journey.source.datum, journey.target.datum, journey.geodetic)
    text = Message("question.choose_shift" if routes else "question.no_published", reason=reason)
    for hint in grid_hints(journey):
        text = Message("verdict.but", text=text, doubt=hint)
    others = [Remedy(Message(f"shift.{value}"), {"shift": value}) for value in (FILE, NO_SHIFT)]
    _refuse(text, [*map(route_remedy, routes[:_MOST_BUTTONS]), *others])


def _refuse(text: Message, remedies: list[Remedy]) -> NoReturn:
    raise UnansweredError(Question("shift", text, {}, None, None, tuple(remedies)))
