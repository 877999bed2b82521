"""The checks of a total station's work: its sets, its two faces, its reciprocal lines and its detail points."""

from collections import Counter
from dataclasses import replace

import numpy as np

from geocore.adjustment.distributions import chi2_critical
from geocore.arrays import Array, pick
from geocore.formats.questions import Remedy
from geocore.messages import Message
from geocore.network.adjusting import Adjusted
from geocore.network.details import Details
from geocore.network.kinds import DIRECTION, DISTANCE, SLOPE, ZENITH
from geocore.network.measured import Reciprocals
from geocore.report.cells import length_text
from geocore.report.checks import Check, State
from geocore.tools.job import Job
from geocore.tools.network.fieldwork.reducing import Fieldwork
from geocore.tools.network.naming import Naming
from geocore.tools.network.settings import NetworkSettings

_QUANTITIES = ("direction", "zenith", "distance")
_GROSS = 10  # times its limit, of a spread
_LEFT, _CREDIBLE = 1 / 3, 4  # times the tolerance: of what the face errors may leave, and of themselves
_MOST_NAMED = 500


def stray_readings(fieldwork: Fieldwork) -> list[tuple[int, int, list[int]]]:
    """The means that spread too far, the worst first: each with its quantity and the book's rows of its strays."""
    worst = fieldwork.excesses.max(axis=1)
    means = [one for one in np.argsort(-worst)[:_MOST_NAMED].tolist() if worst[one] > 1]
    quantities = fieldwork.excesses[means].argmax(axis=1).tolist()
    return [
        (mean, quantity, fieldwork.rows[fieldwork.sets.strays(mean, quantity)].tolist())
        for mean, quantity in zip(means, quantities, strict=True)
    ]


def sets_check(job: Job, fieldwork: Fieldwork, naming: Naming) -> Check:
    sets, sights, excesses = fieldwork.sets, fieldwork.sights, fieldwork.excesses
    if not (repeated := int((sets.counts.sum(axis=1) > 1).sum())):
        return Check("sets", State.NOT_MADE, Message("not_made.sets"))
    figures = float(excesses.max()), 1.0
    if not (strays := stray_readings(fieldwork)):
        return Check("sets", State.PASSED, Message("passed.sets", count=repeated, share=100 * figures[0]), *figures)

    def lines(rows: list[int]) -> list[int]:
        return [fieldwork.files.line(fieldwork.book.readings[row].line) for row in rows]

    mean, quantity, rows = strays[0]
    size = length_text if quantity == 2 else naming.angle_text
    text = Message(
        "doubt.stray" if len(rows) == 1 else "doubt.strays",
        kind=Message(f"named.{_QUANTITIES[quantity]}"),
        name=f"{sights.station[mean]}→{sights.target[mean]}",
        lines=lines(rows),
        size=size(float(sets.spreads[mean, quantity])),
        limit=size(float(fieldwork.limits[mean, quantity])),
    )
    if more := int((excesses.max(axis=1) > 1).sum()) - 1:
        text = Message("doubt.more_sets", text=text, count=more)
    sure = [own[0] for _, _, own in strays if len(own) == 1]
    keys = [*job.options["readings_off"], *(fieldwork.edits.keys.readings[row] for row in sure)]
    actions = (Remedy(Message("action.readings_off", lines=lines(sure)), {"readings_off": keys}),) if sure else ()
    named = [fieldwork.edits.keys.readings[row] for _, _, own in strays for row in own]
    return Check("sets", State.FAILED if figures[0] > _GROSS else State.DOUBT, text, *figures, named, actions)


def faces_check(fieldwork: Fieldwork, naming: Naming) -> Check:
    """The means cancel both errors where the faces are even."""
    sets, tolerances = fieldwork.sets, np.array(fieldwork.tolerances[:2])
    if np.isnan(sets.errors).all():
        return Check("faces", State.NOT_MADE, Message("not_made.faces"))
    largest = np.nan_to_num(np.abs(sets.errors)).max(axis=0)
    facts = {"collimation": naming.angle_text(float(largest[0])), "index": naming.angle_text(float(largest[1]))}
    figures = float((largest / tolerances).max()), float(_CREDIBLE)
    if figures[0] > figures[1]:
        return Check("faces", State.DOUBT, Message("doubt.face_errors", **facts), *figures)
    counted = fieldwork.in_network | fieldwork.sights.is_polar
    if uneven := int(((np.abs(sets.uncancelled) > _LEFT * tolerances).any(axis=1) & counted).sum()):
        action = Remedy(Message("action.correct_faces"), {"correct_faces": True})
        return Check(
            "faces", State.DOUBT, Message("doubt.uneven_faces", count=uneven, **facts), *figures, (), (action,)
        )
    return Check(
        "faces", State.PASSED, Message("passed.faces_off" if sets.corrected else "passed.faces", **facts), *figures
    )


def reciprocal_limits(found: Reciprocals, alpha: float) -> Array:
    return found.sigmas * np.sqrt(chi2_critical(alpha / max(int(np.isfinite(found.sigmas).sum()), 1), 1))


def reciprocals_check(found: Reciprocals, names: tuple[str, ...], alpha: float) -> Check:
    if not len(found.start):
        return Check("reciprocal", State.NOT_MADE, Message("not_made.reciprocal"))
    gaps, limits = np.abs(found.there - found.back), reciprocal_limits(found, alpha)
    shares = np.nan_to_num(gaps / limits)
    row, column = np.unravel_index(shares.argmax(), shares.shape)
    figures = float(gaps[row, column]), float(limits[row, column])
    facts = {
        "kind": Message("named.dh" if column else "named.distance"),
        "name": f"{names[found.start[row]]}–{names[found.end[row]]}",
        "size": length_text(figures[0]),
        "limit": length_text(figures[1]),
        "count": len(gaps),
    }
    if exceeded := int((shares > 1).any(axis=1).sum()):
        text = Message("doubt.reciprocal", exceeded=exceeded, **facts)
        return Check("reciprocal", State.DOUBT, _with_cause(text, found, limits, names) if column else text, *figures)
    return Check("reciprocal", State.PASSED, Message("passed.reciprocal", **facts), *figures)


def _with_cause(text: Message, found: Reciprocals, limits: Array, names: tuple[str, ...]) -> Message:
    """A wrong height of the instrument, or of the target on its mark, parts the two ways of all its lines alike."""
    gaps = (found.there - found.back)[:, 1]
    worst, measured = int(np.nanargmax(np.abs(gaps) / limits[:, 1])), np.isfinite(gaps)
    if measured.sum() > 2 and (np.sign(gaps[worst]) * gaps > limits[:, 1])[measured].all():
        return Message("doubt.all_reciprocals", text=text)
    for point in (found.start[worst], found.end[worst]):
        own = ((found.start == point) | (found.end == point)) & np.isfinite(gaps)
        if own.sum() > 1 and (np.abs(gaps[own] - gaps[worst]) < limits[own, 1]).all():
            return Message(
                "doubt.station_height", text=text, name=names[point], size=length_text(abs(gaps[own].mean()))
            )
    return Message("doubt.check_heights", text=text)


def details_check(job: Job, fieldwork: Fieldwork, details: Details, result: Adjusted) -> Check:
    """Nothing checks a detail itself. A lone backsight is checked, as to its name, by its distance."""
    sights, rows = fieldwork.sights, fieldwork.detail_rows
    placed, sizes = details.placed, details.sizes
    if lost := pick(details.names, ~placed & sights.is_polar[rows]):
        return Check("details", State.DOUBT, Message("doubt.details_lost", names=lost), points=lost)
    if not placed.any():
        return Check("details", State.NOT_MADE, Message("not_made.details"))
    size, limit = float(sizes.max()), NetworkSettings(job).tolerance
    passed = Check(
        "details", State.PASSED, Message("passed.details", count=int(placed.sum()), size=length_text(size)), size, limit
    )
    if limit and (weak := pick(details.names, sizes > limit)):
        facts = {"size": length_text(size), "limit": length_text(limit), "name": details.names[int(sizes.argmax())]}
        return replace(passed, state=State.DOUBT, text=Message("doubt.precision", names=weak, **facts), points=weak)
    if doubted := _before_dropped_sights(fieldwork, result):
        names = [sights.target[mean] for mean in doubted]
        keys = fieldwork.edits.keys.naming(fieldwork.rows[np.isin(fieldwork.sets.group, doubted)].tolist())
        action = Remedy(
            Message("action.leave_out", names=names), {"readings_off": [*job.options["readings_off"], *keys]}
        )
        text = Message("doubt.closing_dropped", names=names)
        return replace(passed, state=State.DOUBT, text=text, points=names, actions=(action,))
    if blind := _unchecked(fieldwork, rows[placed], result, heights=False):
        return replace(passed, state=State.DOUBT, text=Message("doubt.blind_backsight", names=blind))
    if blind := _unchecked(fieldwork, rows[np.isfinite(details.coordinates[:, 2])], result, heights=True):
        return replace(passed, state=State.DOUBT, text=Message("doubt.unchecked_height", names=blind))
    return passed


def _before_dropped_sights(fieldwork: Fieldwork, result: Adjusted) -> list[int]:
    """The means of details after which the set-up's closing sights were all left out. Their fault may be the same."""
    sights, edits, network = fieldwork.sights, fieldwork.edits, result.problem.network
    readings, in_network = edits.readings(), set(pick(sights.target, fieldwork.in_network))
    closing = np.array([target in in_network for target in readings.target], dtype=bool)
    good = edits.used.copy()
    good[fieldwork.rows] = ~np.isin(sights.line, network.line[~result.used])[fieldwork.sets.group]
    last_good, began = np.zeros((2, len(sights.stations)), dtype=int)
    np.maximum.at(last_good, readings.setup[closing & good], readings.line[closing & good])
    # A mean that began before the details tells nothing of what happened among them.
    np.maximum.at(began, sights.setup[fieldwork.in_network], sights.line[fieldwork.in_network])
    off = closing & ~edits.used
    np.maximum.at(began, readings.setup[off], readings.line[off])
    rows = fieldwork.detail_rows
    setups, lines = sights.setup[rows], sights.line[rows]
    return rows[(last_good[setups] < lines) & (lines < began[setups])].tolist()


def _unchecked(fieldwork: Fieldwork, details: Array, result: Adjusted, heights: bool) -> list[str]:
    """The stations of these details whose set-ups have no zenith angle in use; or one target, and no distance."""
    sights, network = fieldwork.sights, result.problem.network

    def having(*kinds: int) -> Array:
        return fieldwork.in_network & np.isin(sights.line, network.line[result.used & network.has(*kinds)])

    checked = set(sights.setup[having(ZENITH) if heights else having(DISTANCE, SLOPE)].tolist())
    if not heights:
        aimed = {(int(sights.setup[row]), sights.target[row]) for row in np.flatnonzero(having(DIRECTION)).tolist()}
        checked.update(setup for setup, count in Counter(setup for setup, _ in aimed).items() if count > 1)
    return list(
        dict.fromkeys(sights.stations[one] for one in np.unique(sights.setup[details]).tolist() if one not in checked)
    )
