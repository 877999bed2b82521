"""A level book's table as set-ups and runs: with one point in a row, or with a set-up from one point to another."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from geocore.arrays import Array
from geocore.formats.instruments.fieldbook import STATION_DIFFERENCE, Fieldbook, Run, Setup, Sight, Target
from geocore.formats.questions import Inquiry
from geocore.formats.tables.layout import READINGS, role_label
from geocore.formats.tables.table import Table
from geocore.formats.tables.texts import is_book_total
from geocore.messages import GeocoreError, Message

_STADIA = 100  # the distance over the interval between the outer wires
_USUAL_STAFF, _LONGEST_STAFF = 5, 7.7  # metres
_LOWEST_READING = 0.008  # metres
_WIRES = 0.005  # metres by which the middle wire may miss the mean of the outer ones
_SIGHT_LENGTHS = ("back_length", "side_length", "fore_length")


def read_level_book(table: Table, inquiry: Inquiry) -> Fieldbook:
    book = Fieldbook(handwritten=True)
    _zeros_are_blanks(table)
    table = _without_totals(table, book)
    _use_stadia(table, book)
    _refuse_beyond_staff(table)
    _doubt_tiny_readings(table, book)
    _ask_about_odd_sides(table, inquiry)
    seconds = _use_second_readings(table)
    if "id" not in table.texts:
        book.runs = _runs_by_setup(table, book)
    else:
        book.runs = _runs_by_point(table, inquiry)
        _compare_heights(table, book)
        _remark_on_rows(table, book)
    if not book.runs:
        raise GeocoreError("error.no_observations")
    for setup in (setup for run in book.runs for setup in run.setups):
        if (gap := abs(seconds["back"][setup.line] - seconds["fore"][setup.end.line])) > STATION_DIFFERENCE + 1e-9:
            book.warnings.append(Message("warning.station_difference", line=setup.line, gap=1000 * gap))
    return book


def _given(table: Table, role: str) -> Array:
    return table.column(role, blank=np.nan)


def _zeros_are_blanks(table: Table) -> None:
    """No staff can be read at its very foot, and spreadsheets write 0 for nothing."""
    for role, values in table.values.items():
        if role.startswith((*READINGS, "side")):
            table.values[role] = np.where(values == 0, np.nan, values)


def _resolution(*values: float) -> float:
    """The last digit of the most coarsely written value, between a centimetre and a hundredth of a millimetre."""
    steps = (0.01, 0.001, 0.0001)
    return next((step for step in steps if any(abs(v / step - round(v / step)) < 1e-6 for v in values)), 1e-5)


def _without_totals(table: Table, book: Fieldbook) -> Table:
    """A row of sums is the book's own arithmetic check. The check may go on in the rows below it."""
    names = table.texts.get("id") or table.texts["from"]
    backs, sides, fores = (_given(table, role) for role in READINGS)
    kept, since, setups, running = [], 0, 0, np.zeros(2)
    for row, name in enumerate(names):
        at_end = not name and row == len(names) - 1 and np.isfinite(backs[row] + fores[row])
        adds_up = setups > 1 and abs(backs[row] - running[0]) + abs(fores[row] - running[1]) < 1e-6
        if not (is_book_total(name) or at_end or adds_up):
            setups += np.isfinite(backs[row])
            running += np.nan_to_num([backs[row], fores[row]])
            kept.append(row)
            continue
        summed = {"back": backs, "fore": fores}
        # Under the intermediate sights, a book may have their sum, a zero, or the difference of the other two.
        if abs(abs(sides[row]) - abs(backs[row] - fores[row])) > 6e-4:
            summed["intermediate"] = sides
        for role, readings in summed.items():
            sums = [float(np.nansum(readings[[at for at in kept if at >= start]])) for start in (since, 0)]
            if min(abs(readings[row] - total) for total in sums) > 6e-4:
                facts = {"written": float(readings[row]), "computed": sums[0], "role": role_label(role)}
                book.warnings.append(Message("warning.book_sum", line=table.lines[row], **facts))
        since = row
    if not kept:
        raise GeocoreError("error.no_rows")
    return table.take(kept)


def _use_stadia(table: Table, book: Fieldbook) -> None:
    """The outer wires give the distance, and check the middle one."""
    for sight in ("back", "fore"):
        upper, lower, middle = (_given(table, role) for role in (f"{sight}_upper", f"{sight}_lower", sight))
        if np.isnan(upper - lower).all():
            continue
        mean = (upper + lower) / 2
        for row in np.flatnonzero(np.abs(middle - mean) > _WIRES + 1e-9).tolist():
            gap = 1000 * float(middle[row] - mean[row])
            book.warnings.append(Message("warning.wires", line=table.lines[row], role=role_label(sight), gap=gap))
        table.values[sight] = np.where(np.isnan(middle), mean, middle)
        if not table.has(f"{sight}_length"):
            table.values[f"{sight}_length"] = _STADIA * np.abs(upper - lower)


def _refuse_beyond_staff(table: Table) -> None:
    """From one point to another, the back- and foresights may be sums."""
    for role in READINGS if "id" in table.texts else ("intermediate",):
        if (beyond := np.abs(_given(table, role)) > _LONGEST_STAFF).any():
            raise table.error("error.beyond_staff", int(beyond.argmax()), role=role_label(role))


def _doubt_tiny_readings(table: Table, book: Fieldbook) -> None:
    """In a book in millimetres, that is what a reading in metres becomes."""
    for role in READINGS:
        readings = _given(table, role)
        for row in np.flatnonzero(np.abs(readings) < _LOWEST_READING).tolist():
            facts = {"role": role_label(role), "value": 1000 * float(readings[row])}
            book.warnings.append(Message("warning.tiny_reading", line=table.lines[row], **facts))


def _ask_about_odd_sides(table: Table, inquiry: Inquiry) -> None:
    """No closure checks an intermediate sight. A minus is no slip where a remark speaks of an inverted staff."""
    sides = _given(table, "intermediate")
    odd = (sides > _USUAL_STAFF) | ((sides < 0) & ("inverted" not in inquiry.questions))
    if lines := [table.lines[row] for row in np.flatnonzero(odd).tolist()]:
        inquiry.confirm("odd_sides", Message("question.odd_sides", lines=lines, limit=_USUAL_STAFF))


def _remark_on_rows(table: Table, book: Fieldbook) -> None:
    readings, names, sighted = table.stack(*READINGS, blank=np.nan), table.texts["id"], book.points()
    if lines := [table.lines[row] for row in np.flatnonzero((readings < 0).any(axis=1)).tolist()]:
        book.remarks.append(Message("warning.inverted_staff", lines=lines))
    if unread := [name for name in names if name and name not in sighted]:
        book.remarks.append(Message("warning.no_reading", names=unread))


def _use_second_readings(table: Table) -> dict[str, dict[int, float]]:
    """Each sight becomes the mean of its two readings. Returns their differences, by line."""
    differences = {}
    for sight in ("back", "fore"):
        first, second = _given(table, sight), _given(table, f"{sight}_second")
        differences[sight] = dict(zip(table.lines, (second - first).tolist(), strict=True))
        if table.has(f"{sight}_second"):
            if (lone := np.isnan(first) != np.isnan(second)).any():
                raise table.error("error.blank", int(lone.argmax()), column=role_label(f"{sight}_second"))
            table.values[sight] = (first + second) / 2
    return differences


def _code(table: Table, row: int) -> str:
    return "; ".join(filter(None, (table.texts[role][row] for role in ("code", "description") if role in table.texts)))


def _length(value: float) -> float | None:
    return float(value) if value > 0 else None


def _runs_by_setup(table: Table, book: Fieldbook) -> list[Run]:
    """A row with an intermediate sight may leave its backsight to the row above."""
    backs, sides, fores = (_given(table, role) for role in READINGS)
    back_lengths, side_lengths, fore_lengths = (_given(table, role) for role in _SIGHT_LENGTHS)
    lengths, written = _given(table, "length"), _given(table, "dh")
    setups: list[Setup] = []
    start, back, back_length = "", np.nan, np.nan
    for row, line in enumerate(table.lines):
        name, is_side = table.texts["from"][row], np.isnan(fores[row])
        if np.isfinite(sides[row]) == np.isfinite(fores[row]):
            raise table.error("error.book_one_sight", row)
        goes_on = bool(setups) and not setups[-1].has_foresight and name in ("", start)
        if np.isfinite(backs[row]):
            goes_on = goes_on and backs[row] == back
            start = name if name or not setups else setups[-1].end.point
            back, back_length = backs[row], back_lengths[row]
        elif not setups or name not in ("", start):
            raise table.error("error.blank", row, column=role_label("back"))
        elif not goes_on:  # a further sight from a set-up that already has its foresight
            is_side = True
        summed = back_length + (side_lengths if is_side else fore_lengths)[row]
        reading = float(np.fmax(sides[row], fores[row]))
        length = _length(lengths[row] if np.isnan(summed) else summed)
        target = Target(table.texts["to"][row], reading, length, line, _code(table, row))
        if abs(gap := written[row] - (back - reading)) > 1.1 * _resolution(back, reading, np.nan_to_num(written[row])):
            book.warnings.append(Message("warning.book_difference", line=line, gap=1000 * float(gap)))
        if goes_on:
            last = setups[-1]
            setups[-1] = replace(last, sides=(*last.sides, last.end), end=target, has_foresight=not is_side)
        elif np.isnan(backs[row]):
            setups[-1] = replace(setups[-1], sides=(*setups[-1].sides, target))
        else:
            setups.append(Setup(start, float(back), line, (), target, not is_side))
    runs = [Run([setups[0]])]
    for last, setup in pairwise(setups):
        if last.end.point != setup.start:
            runs.append(Run([]))
        runs[-1].setups.append(setup)
    return runs


def _sight_lengths(table: Table, inquiry: Inquiry) -> Array:
    """Rows of back, intermediate and fore distances, such that a set-up's length is back plus fore."""
    lengths = table.stack(*_SIGHT_LENGTHS, blank=np.nan)
    if np.isfinite(lengths[:, [0, 2]]).any() or not (table.has("length") or table.has("chainage")):
        return lengths
    given = _given(table, "chainage" if table.has("chainage") else "length")
    sights = np.isfinite(table.stack(*READINGS, blank=np.nan))
    if not table.has("chainage") and (sights.sum(axis=1) <= 1).all() and (given[sights[:, 0] | sights[:, 2]] > 0).all():
        return np.column_stack([given] * 3)  # each sight has its row, and the distance is from the level
    steps = np.nan_to_num(given)
    if table.has("chainage") or _are_chainages(table, given, inquiry):
        along = given if np.isfinite(given[0]) else np.append(0, given[1:])
    else:  # each is the way from the point before; or, if the first row has one and the last none, to the next
        along = np.cumsum(steps) - (steps if steps[0] and not steps[-1] else 0)
    return np.column_stack([-along, along, along])


def _are_chainages(table: Table, given: Array, inquiry: Inquiry) -> bool:
    known = given[np.isfinite(given)]
    if len(known) < 3 or (np.diff(known) <= 0).any() or given[0] > 0:
        return False
    choices = {"chainage": Message("choice.chainages"), "steps": Message("choice.steps")}
    if known[-1] < 2 * known[known > 0][0]:
        choices = dict(reversed(choices.items()))
    return inquiry.ask("distances", Message("question.chainage"), choices) == "chainage"


def _runs_by_point(table: Table, inquiry: Inquiry) -> list[Run]:
    """In a row with both, the foresight ends one set-up and the backsight begins the next."""
    backs, sides, fores = (_given(table, role) for role in READINGS)
    lengths, heights, names = _sight_lengths(table, inquiry), _given(table, "height"), table.texts["id"]
    sighted = np.isfinite(np.fmax(np.fmax(backs, sides), fores))
    runs: list[Run] = []
    standing: int | None = None  # the row of the backsight of the set-up under way
    targets: list[Target] = []

    def finish(has_foresight: bool) -> None:
        assert standing is not None
        if not targets:
            raise table.error("error.book_unfinished", standing)
        last = runs[-1].setups[-1] if runs else None
        # The backsight may stand in a row of its own, under that of its point.
        own = standing - 1 if standing and not names[standing] and not sighted[standing - 1] else standing
        start = names[own] or (last.end.point if last and last.has_foresight else "")
        if last is None or last.end.point != start:
            runs.append(Run([], float(heights[own]) if np.isfinite(heights[own]) else None, code=_code(table, own)))
        line = table.lines[standing]
        runs[-1].setups.append(
            Setup(start, float(backs[standing]), line, tuple(targets[:-1]), targets[-1], has_foresight)
        )
        targets.clear()

    for row, line in enumerate(table.lines):
        if np.isfinite(sides[row]) and np.isfinite(np.fmax(backs[row], fores[row])):
            raise table.error("error.book_one_sight", row)
        if np.isfinite(reading := np.fmax(sides[row], fores[row])):
            if standing is None:
                raise table.error("error.book_no_backsight", row)
            length = lengths[standing, 0] + lengths[row, 2 if np.isfinite(fores[row]) else 1]
            targets.append(Target(names[row], float(reading), _length(length), line, _code(table, row)))
        if standing is not None and np.isfinite(np.fmax(backs[row], fores[row])):
            finish(has_foresight=bool(np.isfinite(fores[row])))
            standing = None
        if np.isfinite(backs[row]):
            standing = row
    if standing is not None:
        finish(has_foresight=False)
    return runs


def _compare_heights(table: Table, book: Fieldbook) -> None:
    """Heights written beside the readings check them. One at the end of a run that was not reduced closes it."""
    written = {line: float(h) for line, h in zip(table.lines, _given(table, "height"), strict=True) if np.isfinite(h)}
    for run in book.runs:
        end, last = run.setups[-1].end, run.setups[-1]
        reduced = len(run.setups) == 1 or last.line in written or run.setups[-2].end.line in written
        if end.line in written and run.start_height is not None and not reduced:
            run.closing = Sight("height", end.point, written[end.line], None, end.line, 0.001)
        book.warnings += _height_gaps(run, written)


def _height_gaps(run: Run, written: dict[int, float]) -> Iterator[Message]:
    height = run.start_height
    for setup in run.setups:
        height = written.get(setup.line, height)
        for target in (*setup.sides, setup.end):
            if height is not None and target.line in written:
                gap = written[target.line] - height - setup.rise(target)
                if abs(gap) > max(0.0021, 0.6 * _resolution(written[target.line])):
                    yield Message("warning.recorded_height", line=target.line, name=target.point, gap=1000 * gap)
        height = written.get(setup.end.line)
