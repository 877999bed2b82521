"""The columns and rows of a level book."""

import re

import numpy as np

from geocore.formats.tables.headings import plain
from geocore.formats.tables.layout import HEIGHT_KINDS, READINGS
from geocore.formats.tables.reading import Reading
from geocore.formats.tables.texts import is_book_total
from geocore.messages import Message

_LETTERS = ({"g": "back", "o": "intermediate", "i": "fore"}, {"go": "back", "oo": "intermediate", "io": "fore"})
_DASH, _STATION = re.compile("[-–—]{1,3}"), re.compile(r"\d+\+\d{3}(?:[.,]\d+)?")
_INVERTED = re.compile(r"ters mira|inverted|invert(?:ed)? (?:staff|rod)|\binv\b")
_LENGTHS = {"back": "back_length", "intermediate": "side_length", "fore": "fore_length", "forward": "fore_length"}
_HEIGHTS = ("elevation", "height", *HEIGHT_KINDS, "z", "up")


def settle_letters(reading: Reading) -> None:
    """G, O and İ are geri, orta and ileri."""
    for letters in _LETTERS if "back" in reading.layout.roles else ():
        found = {letters[word]: one for one in reading.fields if (word := plain(one.title).strip(".")) in letters}
        if found.keys() >= {"back", "fore"}:
            for quantity, one in found.items():
                one.quantity, one.unknown = quantity, ()


def tidy_cells(reading: Reading) -> None:
    """A dash stands for no reading, and 0+060 for 60 m along the line."""
    if "back" not in reading.layout.roles or not reading.holding("back"):
        return
    for one in reading.fields:
        one.set_cells("" if _DASH.fullmatch(cell) else cell for cell in one.cells)
        if one.quantity in ("length", "chainage") and one.sample and all(map(_STATION.fullmatch, one.sample)):
            one.set_cells(cell.replace("+", "") for cell in one.cells)
            one.quantity, one.unit = "chainage", "m"


def settle_columns(reading: Reading) -> None:
    """Heights and chainages count only in a book with one point in a row. There, differences follow from readings."""
    if "dh" not in reading.layout.roles:
        return
    idle: tuple[str, ...] = (*_HEIGHTS, "chainage")
    if reading.holding("back") and not reading.holding("from"):
        idle = ("dh", "rise", "fall", "setups", "sigma", "weight")
        # Beside the reduced level there may be the adjusted one, and the height of the line of sight.
        heights = reading.holding("elevation") or reading.holding(*_HEIGHTS)
        for one in reading.holding(*_HEIGHTS):
            one.quantity = "height" if one is heights[0] else "other"
    for one in reading.holding(*idle):
        one.quantity = "other"
    lengths = reading.holding("length")
    sights = [reading.fields[one.index - 1].quantity for one in lengths]
    if len(set(sights)) == len(sights) > 1 and set(sights) <= _LENGTHS.keys():  # each follows its reading
        for one, sight in zip(lengths, sights, strict=True):
            one.quantity = _LENGTHS[sight]
    backs, fores = reading.holding("back"), reading.holding("fore")
    if len(backs) == len(fores) == 2 and not reading.holding("intermediate"):
        backs[1].quantity, fores[1].quantity = "back_second", "fore_second"


def leave_out_checks(reading: Reading) -> None:
    """Below a book's last sums stands its arithmetic check. And a new page may repeat the last row."""
    if "back" not in reading.roles:
        return
    rows = list(zip(*(one.cells for one in reading.playing("id|from|to|back|intermediate|fore")), strict=True))
    names, lines = next((one.cells for one in reading.playing("id|from")), ()), reading.sheet.lines
    totals = [row for row, name in enumerate(names) if is_book_total(name)]
    last = next((row for row in totals if len(rows) - row <= 4), len(rows))
    checks = lines[last + 1 :] if all(_is_check(name) for name in names[last + 1 :]) else []
    by_point = "id" in reading.roles and bool(reading.playing("fore"))
    turning = list(map(all, zip(*(one.cells for one in reading.playing("id|back|fore")), strict=True)))
    repeats = [lines[row] for row in range(1, len(rows)) if by_point and turning[row] and rows[row] == rows[row - 1]]
    if checks:
        reading.notes.append(Message("note.book_checks", lines=checks))
    if repeats:
        choices = {"skip": Message("choice.skip_rows"), "use": Message("choice.use_rows")}
        if reading.inquiry.ask("repeats", Message("question.book_repeats", lines=repeats), choices) == "use":
            repeats = []
    reading.drop_lines({*checks, *repeats})


def _is_check(name: str) -> bool:
    return not name or is_book_total(name) or bool(re.search(r"fark|kontrol|check|diff|kapanma|=|\[", plain(name)))


def settle_signs(reading: Reading) -> None:
    """Some books write foresights with a minus, and some note an inverted staff only in words."""
    if "back" not in reading.roles:
        return
    fores = reading.playing("fore")
    if (
        fores
        and np.nanmax(fores[0].numbers) < 0
        and np.nanmedian(np.nan_to_num(reading.playing("back")[0].numbers)) >= 0
    ):
        choices = {"subtracted": Message("choice.minus_subtracted"), "inverted": Message("choice.inverted")}
        if reading.inquiry.ask("minus", Message("question.fore_minus"), choices) == "subtracted":
            for one in reading.playing("(?:fore|intermediate)(?:_upper|_lower|_second)?"):
                one.numbers = np.abs(one.numbers)
    noted = np.zeros(len(reading.names), dtype=bool)
    for one in reading.playing("code|description"):
        noted |= [bool(_INVERTED.search(plain(cell))) for cell in one.cells]
    readings = reading.playing("|".join(READINGS))
    if (upright := noted & np.any([one.numbers > 0 for one in readings], axis=0)).any():
        text = Message("question.inverted", lines=np.array(reading.sheet.lines)[upright].tolist())
        choices = {"inverted": Message("choice.inverted"), "keep": Message("choice.as_written")}
        if reading.inquiry.ask("inverted", text, choices) == "inverted":
            for one in readings:
                one.numbers = np.where(upright, -np.abs(one.numbers), one.numbers)
