"""The systems that suit some words and some clues, the likeliest first."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from geocore.coordinates.areas import Area
from geocore.coordinates.catalogue import epsg_names, find_system
from geocore.coordinates.epsg import Entry, dataset
from geocore.formats.tables.frames import Agreement, Frame, frame_of, take_frame
from geocore.formats.tables.headings import plain
from geocore.tools.picker.clues import Clues
from geocore.tools.picker.places import PROVINCES, SYNONYMS

_HOME = Area(35, 43, 25, 45)
_HOME_DATUMS = ("TUREF", "ED50", "WGS84")
_FILLERS = frozenset({"epsg", "sistem", "sistemi", "system", "koordinat", "derece", "projeksiyon"})


@dataclass(frozen=True)
class Candidate:
    entry: Entry
    value: str  # what chooses it
    name: str  # the words of its name, each after a blank
    words: str  # and all that it is found by

    @property
    def is_own(self) -> bool:
        """Whether it goes by a name of Geocore's own."""
        return self.value != self.entry.title


def _words(text: str) -> str:
    """Letters and digits part, so that "WGS84", "WGS 84" and "utm36n" are alike."""
    return "".join(f" {word}" for word in re.findall(r"[a-z]+|\d+", text.lower() if text.isascii() else plain(text)))


def _turkish_utm() -> Iterator[tuple[Entry, str]]:
    """TUREF's 6° zones are in daily use, but have no code."""
    for number in range(35, 39):
        base, zone = dataset().entry(5252), dataset().entry(32600 + number)
        assert base and zone
        area = replace(base.area, west=max(base.area.west, zone.area.west), east=min(base.area.east, zone.area.east))
        name = f"TUREF / UTM zone {number}N"
        yield replace(zone, code=0, name=name, datum=base.datum, area=area, box=(1, 9, 38, 48)), f"TUREF/UTM{number}N"


@cache
def _candidates() -> list[Candidate]:
    areas: dict[str, str] = {}
    found = []
    for entry, value in [*((one, epsg_names().get(one.code, one.title)) for one in dataset().entries), *_turkish_utm()]:
        if entry.area.name not in areas:
            areas[entry.area.name] = _words(f"{entry.area.name} {entry.places}")
        name = _words(f"{entry.name} {entry.kind} {entry.code}")
        found.append(Candidate(entry, value, name, name + areas[entry.area.name]))
    return found


def _pattern(words: list[str]) -> re.Pattern[str]:
    """Every word begins one of the text. A number must be whole, unless it is still being typed."""
    parts = [_words(word) + (r"\b" if word[-1].isdigit() and word is not words[-1] else "") for word in words]
    return re.compile("".join(f"(?=.*{part})" for part in parts))


def _split(query: str) -> list[str]:
    words = re.findall(r"[a-z\d]+", re.sub(r"\bitrf ?96\b", "turef", query))
    return [SYNONYMS.get(word, word) for word in words if word not in _FILLERS]


@cache
def _own_frame(name: str) -> Frame:
    return frame_of(find_system(name))


def _suits_frame(candidate: Candidate, frame: Frame) -> bool:
    """For Turkish ways to name a zone, such as "3 derece DOM 33"."""
    if not candidate.is_own:
        return False
    own = _own_frame(candidate.value)
    is_zone = frame.meridian is not None or bool(frame.width) or frame.called_utm
    return frame.agreement(own) is Agreement.SAME and (own.meridian is not None or not is_zone)


def _holds_plane(entry: Entry, plane: tuple[float, float]) -> bool:
    if not entry.box:
        return False
    west, east, south, north = (1e5 * bound for bound in entry.box)
    return any(west <= x <= east and south <= y <= north for x, y in (plane, plane[::-1]))


def _suits_points(entry: Entry, clues: Clues) -> bool:
    if clues.kind not in ("", entry.kind) or (clues.plane and not _holds_plane(entry, clues.plane)):
        return False
    if clues.place is None:
        return True
    (latitude, longitude), area = clues.place, entry.area
    return bool(area.south <= latitude <= area.north and (longitude - area.west) % 360 <= area.width)


def _rank(candidate: Candidate, clues: Clues, in_name: bool) -> tuple[object, ...]:
    entry = candidate.entry
    familiar = candidate.is_own and entry.datum.name in _HOME_DATUMS and entry.area.meets(_HOME)
    familiar = familiar and (clues.place is None or bool(_HOME.holds(*clues.place)))
    familiar = familiar and (clues.plane is None or any(3.8e6 < value < 4.8e6 for value in clues.plane))
    return (
        not _suits_points(entry, clues),
        not (clues.frame and _suits_frame(candidate, clues.frame)),
        not in_name,
        not entry.is_supported,
        entry.code != 4326 or clues.kind != "geodetic",
        not familiar,
        not familiar and not clues.plane and entry.datum.name not in (clues.datum, "WGS84"),
        "/GK" in candidate.value,
        entry.spatial,
        clues.place is not None and entry.kind != "projected",
        (_HOME_DATUMS.index(entry.datum.name), entry.code or 99_999) if familiar else (0, entry.area.size),
    )


def _matching(words: list[str], frame: Frame, other_words: list[str]) -> list[tuple[Candidate, bool]]:
    """Those that have all the words, or suit the frame and have the others; each with whether its name is enough."""
    pattern, others, found = _pattern(words), _pattern(other_words), []
    for one in _candidates():
        if frame and others.match(one.words) and _suits_frame(one, frame):
            found.append((one, True))
        elif pattern.match(one.words):
            found.append((one, bool(pattern.match(one.name))))
    return found


def search(query: str, clues: Clues) -> list[tuple[Candidate, bool]]:
    """Each with whether it is known to suit the points. With no words, only those are listed."""
    text, has_clues = plain(query), bool(clues.kind or clues.place)
    if province := next((word for word in _split(text) if word in PROVINCES), None):
        text, clues, has_clues = text.replace(province, " "), Clues(place=PROVINCES[province]), False
    words, (frame, rest) = _split(text), take_frame(text)
    found = _matching(words, frame, _split(rest))
    if province or not words:
        found = [pair for pair in found if _suits_points(pair[0].entry, clues)]
    found.sort(key=lambda pair: _rank(pair[0], clues, pair[1]))
    best: dict[str, Candidate] = {}
    for candidate, _ in found:
        best.setdefault(candidate.value, candidate)
    return [(one, has_clues and _suits_points(one.entry, clues)) for one in best.values()]
