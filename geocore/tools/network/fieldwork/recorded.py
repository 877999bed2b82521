"""The coordinates and orientations that an instrument recorded, and when they count."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geocore.arrays import Array
from geocore.formats.joined import Files
from geocore.formats.questions import Inquiry
from geocore.formats.stations.book import Book, Coordinates
from geocore.formats.surveys.survey import Marks
from geocore.messages import Message
from geocore.network.sets.sights import Sights
from geocore.report.cells import length_text

_SAME_SYSTEM, _UNCHANGED = 1.0, 0.002  # metres
_RETYPED = 0.1  # metres by which an older list may differ
_NATIONAL, _OTHER_GRID = 1e5, 5e4  # metres from the origin, and between two places of one point


def plan_of(one: Coordinates) -> complex:
    return complex(one.place[1], one.place[0])


@dataclass(frozen=True)
class Recorded:
    book: Book
    sights: Sights
    renames: Mapping[str, str]

    @cached_property
    def _all(self) -> dict[str, list[Coordinates]]:
        stations = {one.line: name for one, name in zip(self.book.setups, self.sights.stations, strict=True)}
        found: dict[str, list[Coordinates]] = {}
        for one in sorted(self.book.coordinates, key=lambda one: one.line):
            name = stations.get(one.line) if one.of_station else None
            found.setdefault(name or self.renames.get(one.name, one.name), []).append(one)
        return found

    @cached_property
    def given(self) -> dict[str, list[Coordinates]]:
        """Those of the survey's points that the instrument cannot have computed from its readings.

        It can after a sight with a distance to the point, and for a station that sights two earlier points.
        """
        sights, measured, seen = self.sights, dict[str, int](), dict[str, set[str]]()
        for row in np.flatnonzero(sights.is_polar).tolist():
            measured.setdefault(sights.target[row], row)
            seen.setdefault(sights.station[row], set()).add(sights.target[row])
        used, given = {*sights.station, *sights.target}, dict[str, list[Coordinates]]()
        for name, records in self._all.items():
            own = [one for one in records if name not in measured or one.line < sights.line[measured[name]]]
            earlier = [one for one in seen.get(name, ()) if one in given or sights.station[measured[one]] != name]
            is_resected = all(one.of_station for one in own) and len(earlier) > 1
            if own and name in used and not is_resected:
                given[name] = own
        return given

    def zeros(self, listed: Mapping[str, complex] | None) -> Array:
        """Of the set-ups, where they hold in the system of the listed points.

        They do if common points agree; and an azimuth that was keyed in does if there is only one point to start from.
        """
        zeros, setups = np.array([one.zero for one in self.book.setups]), self.book.setups
        if listed is None:
            return zeros
        gaps = [abs(plan_of(own[-1]) - listed[name]) for name, own in self._all.items() if name in listed]
        if gaps:
            return zeros if all(gap < _SAME_SYSTEM for gap in gaps) else zeros + np.nan
        return np.where([len(listed) < 2 and bool(one.backsight) for one in setups], zeros, np.nan)

    def compare(self, names: Sequence[str], listed: Array, inquiry: Inquiry) -> None:
        """Coordinates of the same grid should be the listed ones. Those of a local one lie much farther off."""
        gaps = {}
        for name, place in zip(names, listed, strict=True):
            if name in self.given and np.hypot(*place[:2]) > _NATIONAL:
                east, north, height = self.given[name][-1].place
                if (in_plan := float(np.hypot(east - place[0], north - place[1]))) < _OTHER_GRID:
                    gaps[name] = float(np.fmax(in_plan, abs((height or np.nan) - place[2])))
        if differing := [name for name, gap in gaps.items() if gap > _RETYPED]:
            size = length_text(max(gaps.values()))
            inquiry.confirm("listed", Message("question.recorded_differ", names=differing, size=size))

    def idle(self) -> list[str]:
        """The points that have coordinates and nothing else."""
        used = {*self.sights.station, *self.sights.target}
        return [name for name in self._all if name not in used]

    def use(self, inquiry: Inquiry) -> str:
        """Where there is no list of known points: "hold", "approximate" or "ignore"."""
        if not self.given:
            return "ignore"
        choices = {key: Message(f"recorded.{key}") for key in ("hold", "approximate", "ignore")}
        return inquiry.ask("recorded", Message("question.recorded", names=list(self.given)), choices)

    def marks(self, held: bool, inquiry: Inquiry, files: Files) -> Marks:
        """The last coordinates of each point."""
        changed = [
            Message("at_line", name=name, line=files.line(own[-1].line))
            for name, own in self.given.items()
            if any((np.abs(np.subtract(one.place, own[-1].place)) > _UNCHANGED).any() for one in own)
        ]
        if changed:
            inquiry.confirm("changed", Message("question.recorded_twice", names=changed))
        coordinates = np.array([own[-1].place for own in self.given.values()])
        return Marks(
            list(self.given), coordinates, np.isfinite(coordinates) & held, np.zeros(coordinates.shape, dtype=bool)
        )

    def moved_stations(self, firm: Collection[str]) -> list[list[int]]:
        """The set-ups that their own records put at another spot than the first of that name, spot by spot."""
        by_line = {one.line: at for at, one in enumerate(self.book.setups)}
        spots: list[list[int]] = []
        for name, records in self._all.items():
            groups: dict[complex, list[int]] = {}
            for one in records:
                if name not in firm and one.of_station and one.line in by_line and np.isfinite(place := plan_of(one)):
                    spot = next((other for other in groups if abs(other - place) < _SAME_SYSTEM), place)
                    groups.setdefault(spot, []).append(by_line[one.line])
            spots += list(groups.values())[1:]
        return spots
