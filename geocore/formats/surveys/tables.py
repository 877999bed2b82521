"""Pasted tables of observations, as a network."""

from dataclasses import dataclass, field

import numpy as np

from geocore.arrays import Array, any_of
from geocore.formats.questions import Remedy
from geocore.formats.surveys.faces import find_sets, to_face_one
from geocore.formats.surveys.roles import COMPONENTS, CORRELATIONS, COVARIANCES, MEASURED
from geocore.formats.surveys.shapes import Sights
from geocore.formats.surveys.values import ANGULAR, Units
from geocore.messages import Message
from geocore.network.kinds import KINDS
from geocore.network.model import Builder

_CODES = {kind.name: code for code, kind in enumerate(KINDS)}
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
        angular = [role for role in sights.columns if role.removesuffix("_second") in ANGULAR]
        inquiry, values = self.units.inquiry, self.units.angles({role: sights.columns[role] for role in angular})
        values |= {role: self._lengths(sights, role) for role in present if role not in ANGULAR}
        sigmas = {role: self._sigmas(sights, f"sigma_{role}", role in ANGULAR) for role in present}
        told = to_face_one(sights, values, inquiry)
        heights, lengths = self._heights(sights, present), self._lengths(sights, "length").tolist()
        sets = (
            find_sets(sights, values["direction"], told, self.builder.new_set, inquiry) if "direction" in values else []
        )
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

    def _heights(self, sights: Sights, present: dict[str, Array]) -> list[tuple[float, float]]:
        """An instrument's height holds down the rows of its station."""
        instrument, target = (self._lengths(sights, role) for role in ("instrument_height", "target_height"))
        for row in np.flatnonzero(np.isnan(instrument[1:])).tolist():
            if sights.stations[row + 1] == sights.stations[row]:
                instrument[row + 1] = instrument[row]
        spatial = [present[role] for role in ("slope", "zenith") if role in present and not self.plan_only]
        needed = np.any(spatial, axis=0)
        for role, heights in (("instrument_height", instrument), ("target_height", target)):
            if np.isfinite(heights).any() and (blank := needed & np.isnan(heights)).any():
                raise sights.blank(int(blank.argmax()), role)
            if not np.isfinite(heights).any() and needed.any():
                remedy = Remedy(Message("action.plan_only"), {"plan_only": True})
                self.units.inquiry.confirm("heights", Message("question.no_heights"), (remedy,))
        if "dh" in present and (present["dh"] & (np.nan_to_num(instrument - target) != 0)).any():
            self.units.inquiry.confirm("dh", Message("question.dh_of_marks"))
        return list(zip(np.nan_to_num(instrument).tolist(), np.nan_to_num(target).tolist(), strict=True))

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
