"""South and west, where the heading or another column says so and the number does not."""

import re

import numpy as np

from geocore.formats.tables.headings import plain
from geocore.formats.tables.reading import Field, Reading
from geocore.messages import GeocoreError, Message

# For each angle, the words of its positive and its negative hemisphere.
_WORDS = {
    "lat": ({"n", "north", "k", "kuzey"}, {"s", "south", "g", "guney"}),
    "lon": ({"e", "east", "d", "dogu"}, {"w", "west", "b", "bati"}),
}
_POSITIVE_WEST = re.compile(r"positive\W+(?:to the )?west|west\W+(?:is )?positive|bati\w* pozitif")
_LETTER = re.compile(r"^[NSEWKGDB]|[NSEWKGDB]$")


def apply_from_headings(reading: Reading) -> None:
    for one in reading.playing("lat|lon"):
        if one.heading.hemisphere >= 0:
            continue
        lettered = np.array([bool(_LETTER.search(cell)) for cell in one.cells])
        if (opposed := lettered & (one.numbers > 0)).any():
            raise reading.cells(one).error("error.other_hemisphere", int(opposed.argmax()))
        flipped = np.where(lettered, one.numbers, -one.numbers)
        if (flipped > 0).any():
            choices = {"signed": Message("choice.minus_repeats"), "flipped": Message("choice.minus_opposes")}
            text = Message("question.hemisphere_sign", column=one.title)
            if reading.inquiry.ask(f"{one.role}_sign", text, choices) == "signed":
                flipped = -np.abs(flipped)
        one.numbers = flipped


def find_letter_columns(reading: Reading) -> None:
    """As "LatRef" beside "Lat"."""
    for one in reading.holding("lat", "lon"):
        if all(_side(cell, one.quantity) for cell in one.sample):
            one.quantity = "hemisphere"


def _side(cell: str, angle: str) -> int:
    """The sign that a cell such as "S", "West" or "SW" gives the angle; 0 if it gives none."""
    word, (positive, negative) = plain(cell), _WORDS[angle]
    if re.fullmatch("[ns][ /]?[ew]", word):
        word = word[0] if angle == "lat" else word[-1]
    return (word in positive) - (word in negative)


def apply_from_titles(reading: Reading) -> None:
    if not any(_POSITIVE_WEST.search(plain(title)) for title in reading.sheet.titles):
        return
    for one in reading.playing("lon"):
        choices = {"west": Message("choice.positive_west"), "east": Message("choice.as_written")}
        if not one.heading.hemisphere and reading.inquiry.ask("west", Message("question.west"), choices) == "west":
            one.numbers = -one.numbers


def apply_from_columns(reading: Reading) -> None:
    for letters in reading.fields:
        if letters.numeric or letters.role not in ("", "code") or len(cells := set(letters.sample)) not in range(1, 5):
            continue
        angles = [angle for angle in _WORDS if all(_side(cell, angle) for cell in cells)]
        if not angles and letters.quantity == "hemisphere":
            raise reading.cells(letters).error("error.no_hemisphere", letters.cells.index(letters.sample[0]))
        for angle in angles:
            _apply(reading, letters, angle)


def _apply(reading: Reading, letters: Field, angle: str) -> None:
    stated = letters.quantity == "hemisphere"
    sides = {cell: _side(cell, angle) for cell in set(letters.cells)}
    minus = np.array([sides[cell] < 0 for cell in letters.cells])
    if not (angles := reading.playing(angle)):
        if stated and angle == "lat":
            _compare_with_grid(reading, letters, bool(minus.any()), bool(minus.all()))
        return
    one = min(angles, key=lambda other: abs(other.index - letters.index + 0.1))
    if not stated:
        if letters.quantity or not minus.any() or (one.numbers[minus] < 0).all():
            return
        choices = {"hemisphere": Message("choice.hemisphere"), "ignore": Message("choice.something_else")}
        text = Message("question.hemisphere_column", column=letters.title, angle=one.title)
        if reading.inquiry.ask(f"column_{letters.index + 1}", text, choices) == "ignore":
            return
    if (opposed := ~minus & (one.numbers < 0) & np.array(letters.cells, dtype=bool)).any():
        raise reading.cells(letters).error("error.other_hemisphere", int(opposed.argmax()))
    letters.role, letters.consulted = "", True
    one.numbers = np.where(minus, -np.abs(one.numbers), one.numbers)


def _compare_with_grid(reading: Reading, letters: Field, any_south: bool, all_south: bool) -> None:
    system = reading.layout.expects(letters.prefix or reading.layout.prefixes[0]).system
    if not (system and system.projection):
        return
    letters.consulted = True
    if system.is_southern is not None and (not all_south if system.is_southern else any_south):
        raise GeocoreError("error.hemisphere_system", column=letters.title, system=system.name)
