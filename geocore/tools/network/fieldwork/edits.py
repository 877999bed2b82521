"""The user's changes to names, heights and readings. The files stay as they are, and each change is listed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geocore.arrays import Array
from geocore.formats.surveys.survey import Survey
from geocore.messages import GeocoreError, Message
from geocore.network.sets.readings import Readings
from geocore.tools.job import Job
from geocore.tools.network.fieldwork.keys import Keys
from geocore.tools.network.reading import Observations

_TALLEST = 100  # metres


@dataclass(frozen=True)
class Change:
    kind: str  # "point", "station", "target", "instrument_height", "target_height" or "off"
    key: str
    old: str
    new: str
    lines: list[int]


class Edits:
    """Where two apply to one reading, the narrower holds."""

    def __init__(self, job: Job, found: Observations, implied: dict[str, str]) -> None:
        """The `implied` renames hold where the user has no other."""
        self._job, self._book, self.keys = job, found.book, Keys(found.book)
        self.changes: list[Change] = []
        self.points: dict[str, str] = {}  # the new names of those that are renamed wherever they stand
        self.stations, self.targets = (
            [one.station for one in self._book.setups],
            [one.target for one in self._book.readings],
        )
        self.heights = np.array([(one.instrument_height, one.target_height) for one in self._book.readings]).reshape(
            -1, 2
        )
        self.used = np.ones(len(self.targets), dtype=bool)
        if renames := implied | self._assignments("rename"):
            self._rename(renames, {*found.names, *(name for _, book in found.levels for name in book.points())})
        self._correct_heights(self._assignments("correct_heights"))
        self._switch_off(job.options["readings_off"])

    def _assignments(self, option: str) -> dict[str, str]:
        pairs = [entry.rpartition("=") for entry in self._job.options[option]]
        if faulty := [one for one in pairs if not (one[0].strip() and one[2].strip())]:
            raise self._job.error(option, GeocoreError("error.assignment", value="".join(faulty[0])[:40]))
        ordered = sorted(pairs, key=lambda one: (one[0].count(">"), one[0].count("#")))
        return {key.strip(): value.strip() for key, _, value in ordered}

    def _unknown(self, option: str, keys: list[str]) -> None:
        if keys:
            self._job.warnings.append(self._job.about(option, Message("error.unknown_names", names=keys)))

    def _lines(self, rows: list[int]) -> list[int]:
        return [self._book.readings[row].line for row in rows]

    def _rows_at(self, key: str) -> list[int]:
        """The readings of a set-up or station."""
        return np.flatnonzero(np.isin(self._setups, self.keys.setups_of.get(key, []))).tolist()

    @cached_property
    def _setups(self) -> Array:
        return np.array([one.setup for one in self._book.readings], dtype=int)

    def _rename(self, renames: dict[str, str], names: set[str]) -> None:
        self.points = {old: new for old, new in renames.items() if old in names}
        self.stations, self.targets = (
            [self.points.get(one, one) for one in own] for own in (self.stations, self.targets)
        )
        unknown = []
        for key, new in renames.items():
            if key in names:
                self.changes.append(Change("point", key, key, new, []))
            elif key in self.keys.setups_of:
                setup = self._book.setups[number := self.keys.setups_of[key][0]]
                self.stations[number] = new
                self.changes.append(Change("station", key, setup.station, new, [setup.line]))
            elif rows := self.keys.rows_of.get(key):
                for row in rows:
                    self.targets[row] = new
                self.changes.append(Change("target", key, self._book.readings[rows[0]].target, new, self._lines(rows)))
            else:
                unknown.append(key)
        self._unknown("rename", unknown)

    def _correct_heights(self, heights: dict[str, str]) -> None:
        recorded, unknown = self.heights.copy(), []
        for key, text in heights.items():
            (height,), column = self._job.numbers("correct_heights", [text]), int(key not in self.keys.setups_of)
            if abs(height) > _TALLEST:
                raise self._job.error(
                    "correct_heights", GeocoreError("error.field_range", least=-_TALLEST, most=_TALLEST)
                )
            if not (rows := self.keys.rows_of.get(key, []) if column else self._rows_at(key)):
                unknown.append(key)
                continue
            self.heights[rows, column] = height
            old = ", ".join("–" if np.isnan(one) else f"{one:.3f} m" for one in np.unique(recorded[rows, column]))
            kind = "target_height" if column else "instrument_height"
            self.changes.append(Change(kind, key, old, f"{height:.3f} m", self._lines(rows)))
        self._unknown("correct_heights", unknown)

    def _switch_off(self, keys: list[str]) -> None:
        found = {key: self.keys.rows_of.get(key) or self._rows_at(key) for key in keys}
        for key, rows in found.items():
            self.used[rows] = False
            if rows:
                self.changes.append(Change("off", key, "", "", self._lines(rows)))
        self._unknown("readings_off", [key for key, rows in found.items() if not rows])

    def readings(self) -> Readings:
        """All of them, also those that are switched off."""
        own = self._book.readings
        values = np.array([(one.direction, one.zenith, one.slope, one.level) for one in own])
        faces, lines = np.array([one.second_face for one in own]), np.array([one.line for one in own])
        return Readings(self._setups, self.targets, values, self.heights, faces, lines)

    def renamed(self, survey: Survey) -> Survey:
        if not self.points:
            return survey

        def new(names: tuple[str, ...] | list[str]) -> list[str]:
            return [self.points.get(name, name) for name in names]

        marks = tuple(replace(one, names=new(one.names)) for one in survey.marks)
        codes = dict(zip(new(list(survey.codes)), survey.codes.values(), strict=True))
        return replace(survey, network=survey.network.renamed(new(survey.network.names)), marks=marks, codes=codes)
