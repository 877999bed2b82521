"""Pasted tables of observations, as a network."""

from dataclasses import dataclass, field
from math import pi

import numpy as np

from geocore.arrays import Array, any_of
from geocore.formats.questions import Remedy
from geocore.formats.surveys.roles import COMPONENTS, CORRELATIONS, COVARIANCES, MEASURED
from geocore.formats.surveys.shapes import Sights
from geocore.formats.surveys.values import ANGULAR, Units
from geocore.messages import Message
from geocore.network.approximate.legs import angle_between
from geocore.network.kinds import KINDS
from geocore.network.model import Builder

_CODES = {kind.name: code for code, kind in enumerate(KINDS)}
_ANOTHER_ZERO = 0.1 * pi / 200
_UPPER = np.triu_indices(3)


@dataclass
class TableReader:
    units: Units
    plan_only: bool = False  # heights of instruments and targets do not matter
    builder: Builder = field(default_factory=Builder)
    codes: dict[str, str] = field(default_factory=dict)

    def add(self, sights: Sights) -> None:
        columns, self.units.used = sights.columns, {}
        present = {role: columns[role].filled for role in columns if role in (*MEASURED, COMPONENTS[0])}
        any_value = np.any(
            [*present.values(), *(columns[role].filled for role in COMPONENTS if role in columns)], axis=0
        )
        for row in np.flatnonzero(any_value).tolist():
            for role, names in (("from", sights.stations), ("to", sights.targets)):
                if not names[row]:
                    raise sights.blank(row, role)
        if "to" in columns and (empty := ~any_value & columns["to"].filled).any():
            raise sights.blank(int(empty.argmax()), next(iter(present)))
        self.codes |= {
            end or start: code
            for start, end, code in zip(sights.stations, sights.texts("to"), sights.texts("code"), strict=True)
            if code
        }
        self._add_sights(sights, {role: filled for role, filled in present.items() if role in MEASURED})
        if COMPONENTS[0] in columns:
            self._add_vectors(sights)

    def _lengths(self, sights: Sights, role: str) -> Array:
        if role in sights.columns and sights.columns[role].filled.any():
            return self.units.lengths(role, sights.columns[role])
        return np.full(len(sights.lines), np.nan)

    def _sigmas(self, sights: Sights, role: str, angular: bool = False) -> Array:
        if role in sights.columns:
            return self.units.sigmas(role, sights.columns[role], angular)
        return np.full(len(sights.lines), np.nan)

    def _add_sights(self, sights: Sights, present: dict[str, Array]) -> None:
        values = self.units.angles({role: sights.columns[role] for role in present if role in ANGULAR})
        values |= {role: self._lengths(sights, role) for role in present if role not in ANGULAR}
        sigmas = {role: self._sigmas(sights, f"sigma_{role}", role in ANGULAR) for role in present}
        if "zenith" in values:
            self._to_face_one(sights, values)
        heights, lengths = self._heights(sights, present), self._lengths(sights, "length").tolist()
        sets = self._sets(sights, values["direction"], present["direction"]) if "direction" in values else []
        lists = [(role, present[role].tolist(), values[role].tolist(), sigmas[role].tolist()) for role in present]
        for row, (start, end, line) in enumerate(zip(sights.stations, sights.targets, sights.lines, strict=True)):
            for role, filled, value, sigma in lists:
                if not filled[row]:
                    continue
                if role == "angle" and not sights.backsights[row]:
                    raise sights.blank(row, "backsight")
                self.builder.add(
                    *(_CODES[role], start, end, value[row], sigma[row], line),
                    back=sights.backsights[row] if role == "angle" else "",
                    in_set=sets[row] if role == "direction" else -1,
                    heights=heights[row] if role in ("slope", "zenith") else (0.0, 0.0),
                    length=lengths[row] if role == "dh" else np.nan,
                )

    def _to_face_one(self, sights: Sights, values: dict[str, Array]) -> None:
        zeniths = values["zenith"]
        if np.isfinite(zeniths).any() and np.nanmedian(np.abs(np.sin(zeniths))) < 0.5:
            choices = {"elevation": Message("choice.elevations"), "zenith": Message("choice.zeniths")}
            text = Message("question.elevations", column=sights.columns["zenith"].cells.title)
            if self.units.inquiry.ask("zenith", text, choices) == "elevation":
                zeniths = (pi / 2 - zeniths) % (2 * pi)
        second = zeniths > pi
        values["zenith"] = np.where(second, 2 * pi - zeniths, zeniths)
        if "direction" in values:
            values["direction"] = np.where(second, (values["direction"] - pi) % (2 * pi), values["direction"])

    def _heights(self, sights: Sights, present: dict[str, Array]) -> list[tuple[float, float]]:
        """An instrument's height holds down the rows of its station."""
        instrument, target = (self._lengths(sights, role) for role in ("instrument_height", "target_height"))
        for row in np.flatnonzero(np.isnan(instrument[1:])).tolist():
            if sights.stations[row + 1] == sights.stations[row]:
                instrument[row + 1] = instrument[row]
        needed = np.any([present[role] for role in ("slope", "zenith") if role in present], axis=0) & (
            not self.plan_only
        )
        for role, heights in (("instrument_height", instrument), ("target_height", target)):
            if np.isfinite(heights).any() and (blank := needed & np.isnan(heights)).any():
                raise sights.blank(int(blank.argmax()), role)
            if not np.isfinite(heights).any() and needed.any():
                remedy = Remedy(Message("action.plan_only"), {"plan_only": True})
                self.units.inquiry.confirm("heights", Message("question.no_heights"), (remedy,))
        if "dh" in present and (present["dh"] & (np.nan_to_num(instrument - target) != 0)).any():
            self.units.inquiry.confirm("dh", Message("question.dh_of_marks"))
        return list(zip(np.nan_to_num(instrument).tolist(), np.nan_to_num(target).tolist(), strict=True))

    def _sets(self, sights: Sights, directions: Array, filled: Array) -> list[int]:
        """A run of rows from one station is a set, unless a column numbers them or a target is read at a new zero."""
        sets, labels, station, label = [-1] * len(filled), sights.texts("set"), "", ""
        run: dict[str, tuple[int, dict[str, float]]] = {}
        for row in np.flatnonzero(filled).tolist():
            if sights.stations[row] != station:
                station, run, label = sights.stations[row], {}, ""
            label, target, value = labels[row] or label, sights.targets[row], float(directions[row])
            gap = angle_between(run[label][1].get(target, value), value) if label in run else 0
            if label not in run or (gap > _ANOTHER_ZERO and (not label or gap > pi - _ANOTHER_ZERO)):
                if _ANOTHER_ZERO < gap < pi - _ANOTHER_ZERO and "sets" not in self.units.inquiry.questions:
                    self.units.inquiry.confirm("sets", Message("question.new_set", line=sights.lines[row], name=target))
                run[label] = self.builder.new_set(), {}
            sets[row] = run[label][0]
            run[label][1].setdefault(target, value)
        return sets

    def _add_vectors(self, sights: Sights) -> None:
        filled = np.column_stack([sights.columns[role].filled for role in COMPONENTS])
        rows = np.flatnonzero(filled.any(axis=1))
        for row, axis in np.argwhere(~filled[rows])[:1].tolist():
            raise sights.blank(int(rows[row]), COMPONENTS[axis])
        values = np.column_stack([self._lengths(sights, role) for role in COMPONENTS])
        covariances = self._covariances(sights, rows)
        for row in rows.tolist():
            self.builder.add_vector(sights.stations[row], sights.targets[row], values[row].tolist(), sights.lines[row])
            if np.isfinite(covariances[row]).all():
                self.builder.correlate(covariances[row])

    def _covariances(self, sights: Sights, rows: Array) -> Array:
        """From the six elements, or from sigmas and correlations; NaN for a row that has none."""
        columns, matrices = sights.columns, np.empty((len(sights.lines), 3, 3))
        if not columns.keys().isdisjoint(COVARIANCES):
            roles: tuple[str, ...] = COVARIANCES
            if missing := [role for role in roles if role not in columns]:
                raise sights.blank(int(rows[0]), missing[0])
            given = upper = self.units.covariances({role: columns[role] for role in roles})
        else:
            sigmas = (
                ["sigma"] * 3 if "sigma" in columns and "value" not in columns else ["sigma_x", "sigma_y", "sigma_z"]
            )
            roles, spread = (*sigmas, *CORRELATIONS), np.column_stack([self._sigmas(sights, role) for role in sigmas])
            none = np.where(np.isnan(spread[:, 0]), np.nan, 0)
            links = np.column_stack(
                [self.units.plain(columns[role]) if role in columns else none for role in CORRELATIONS]
            )
            given, shares = np.hstack([spread, links]), np.insert(links, [0, 2, 3], 1, axis=1)
            upper = spread[:, _UPPER[0]] * spread[:, _UPPER[1]] * shares
        for row, at in np.argwhere(np.isnan(given[rows]) & any_of(np.isfinite(given[rows]))[:, None])[:1].tolist():
            raise sights.blank(int(rows[row]), roles[at])
        matrices[:, _UPPER[0], _UPPER[1]] = matrices[:, _UPPER[1], _UPPER[0]] = upper
        return matrices
