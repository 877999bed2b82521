"""The tables of a total station's work: set-ups, means, readings, reciprocal lines, and the user's changes."""

from dataclasses import replace
from math import pi, tau

import numpy as np

from geocore.arrays import Array
from geocore.formats.joined import Files
from geocore.messages import Message
from geocore.network.measured import Reciprocals
from geocore.network.sets.readings import HD, HZ, SD, V
from geocore.report.model import Column, Editable, Lazy, Table, Toggle, column
from geocore.report.units import COUNT, FINE_MILLIMETRE, METRE, MILLIMETRE
from geocore.tools.job import Job
from geocore.tools.network.fieldwork.checks import reciprocal_limits, stray_readings
from geocore.tools.network.fieldwork.edits import Edits
from geocore.tools.network.fieldwork.reducing import Fieldwork
from geocore.tools.network.naming import Naming

_HEIGHT = replace(METRE, digits=3)
_QUANTITIES = ("direction", "zenith", "distance")


def _values(values: Array, naming: Naming) -> list[Column]:
    columns = [
        Column("direction", Message("observed.direction"), values[:, HZ], naming.whole_angle),
        Column("zenith", Message("observed.zenith"), values[:, V], naming.whole_angle),
        Column("slope_distance", Message("observed.slope"), values[:, SD], METRE),
        Column("distance", Message("observed.distance"), values[:, HD], METRE),
    ]
    return [one if np.isfinite(one.values).any() else replace(one, label=None) for one in columns]  # type: ignore[arg-type]


def _small(prefix: str, values: Array, naming: Naming) -> list[Column]:
    units = naming.small_angle, naming.small_angle, MILLIMETRE
    columns = [column(f"{prefix}_{key}", values[:, at], units[at]) for at, key in enumerate(_QUANTITIES)]
    return columns if np.isfinite(values).any() else [replace(one, label=None) for one in columns]


def setups_table(fieldwork: Fieldwork, naming: Naming) -> Table:
    sets, sights, keys = fieldwork.sets, fieldwork.sights, fieldwork.edits.keys
    setups, first = np.unique(sights.setup, return_index=True)
    errors = sets.own_errors[setups]

    def editable(option: str) -> Editable:
        return Editable(option, lambda row: [keys.setups[setups[row]]])

    columns = [
        column("setup", [keys.setups[one] for one in setups.tolist()]),
        replace(column("station", [sights.stations[one] for one in setups.tolist()]), edit=editable("rename")),
        replace(column("instrument_height", sights.heights[first, 0], _HEIGHT), edit=editable("correct_heights")),
        column("targets", np.bincount(sights.setup)[setups], COUNT),
        column("readings", np.bincount(sets.readings.setup)[setups], COUNT),
        column("collimation", errors[:, 0], naming.small_angle),
        column("index_error", errors[:, 1], naming.small_angle),
        *naming.line_columns(np.array([fieldwork.book.setups[one].line for one in setups.tolist()])),
    ]
    return Table("setups", "setups", columns, folded=True)


def sets_table(fieldwork: Fieldwork, naming: Naming) -> Table:
    sets, sights, keys = fieldwork.sets, fieldwork.sights, fieldwork.edits.keys

    def own_keys(mean: int) -> list[str]:
        return keys.naming(fieldwork.rows[sets.group == mean].tolist())

    columns = [
        column("setup", [keys.setups[one] for one in sights.setup.tolist()]),
        Column("station", None, sights.station),
        Column("instrument_height", None, sights.heights[:, 0], _HEIGHT),
        replace(column("target", sights.target), edit=Editable("rename", own_keys)),
        replace(column("target_height", sights.heights[:, 1], _HEIGHT), edit=Editable("correct_heights", own_keys)),
        column("face_1", sets.counts[:, 0], COUNT),
        column("face_2", sets.counts[:, 1], COUNT),
        *_values(sets.values, naming),
        *_small("spread", sets.spreads, naming),
        Column("exceeded", None, exceeded := fieldwork.excesses.max(axis=1) > 1),
        *naming.line_columns(sights.line),
    ]
    return Table("sets", "sets", columns, exceeded, folded=True)


def readings_table(job: Job, fieldwork: Fieldwork, naming: Naming) -> Table:
    """As they were read, in either face."""
    edits, keys = fieldwork.edits, fieldwork.edits.keys
    readings, departures = edits.readings(), np.full((len(edits.used), 3), np.nan)
    values, second = readings.values.copy(), readings.second_face
    values[second, HZ], values[second, V] = (values[second, HZ] + pi) % tau, tau - values[second, V]
    repeated = fieldwork.sets.counts.sum(axis=1)[fieldwork.sets.group] > 1
    departures[fieldwork.rows[repeated]] = fieldwork.sets.departures[repeated]
    stray, targets = np.zeros(len(readings), dtype=bool), np.array(readings.target, dtype=object)
    stray[[row for _, _, rows in stray_readings(fieldwork) for row in rows]] = True
    targets[fieldwork.rows] = np.array(fieldwork.sights.target, dtype=object)[fieldwork.sets.group]
    names = Lazy(len(readings), lambda row: keys.readings[row])
    columns = [
        Column("id", Message("column.reading"), names),
        replace(column("target", targets), edit=Editable("rename", lambda row: [names[row]])),
        replace(
            column("target_height", readings.heights[:, 1], _HEIGHT),
            edit=Editable("correct_heights", lambda row: [names[row]]),
        ),
        column("face", np.where(second, "II", "I")),
        *_values(values, naming),
        *_small("departure", departures, naming),
        Column("used", None, edits.used),
        Column("stray", None, stray),
        *naming.line_columns(readings.line),
    ]
    locked, own = ~edits.used, set(job.options["readings_off"])
    locked[[row for row in np.flatnonzero(locked).tolist() if names[row] in own]] = False
    toggle = Toggle(Message("column.use"), names, edits.used, locked, "readings_off")
    return Table("readings", "readings", columns, stray, toggle, folded=True)


def reciprocals_table(found: Reciprocals, names: tuple[str, ...], alpha: float) -> Table:
    gaps, limits = found.there - found.back, reciprocal_limits(found, alpha)
    columns = [column("from", [names[one] for one in found.start]), column("to", [names[one] for one in found.end])]
    for at, key in enumerate(("distance", "dh")):
        own = [
            column(f"{key}_there", found.there[:, at], METRE),
            column(f"{key}_back", found.back[:, at], METRE),
            Column(f"{key}_difference", Message("column.difference"), gaps[:, at], FINE_MILLIMETRE),
            Column(f"{key}_limit", Message("column.tolerance"), limits[:, at], MILLIMETRE),
        ]
        if np.isfinite(gaps[:, at]).any():
            columns += own
    exceeded = (np.abs(gaps) > limits).any(axis=1)
    return Table("reciprocals", "reciprocals", [*columns, Column("exceeded", None, exceeded)], exceeded, folded=True)


def changes_table(edits: Edits, files: Files) -> Table:
    changes = edits.changes
    columns = [
        Column("change", Message("column.change"), [one.kind for one in changes], terms="change."),
        Column("key", Message("column.of"), [one.key for one in changes]),
        column("recorded", [one.old for one in changes]),
        column("used_instead", [one.new for one in changes]),
        Column(
            "",
            Message("column.line"),
            [Message("list.plain", names=list(map(files.line, one.lines))) for one in changes],
        ),
    ]
    return Table("changes", "changes", columns)
