"""What a table says of the epoch of its coordinates, and of the frame of its velocities."""

import re

import numpy as np

from geocore.formats.angles import read_epoch
from geocore.formats.tables.headings import plain
from geocore.formats.tables.reading import Reading
from geocore.messages import Message

_YEAR = r"((?:19|20)\d\d(?:[.,]\d+)?)(?![-./\d])"
_EPOCH = re.compile(rf"(?:epo[ckg]\w*|t0)(?: of)?[ :=(]*{_YEAR}|itrf[ -]?\d+[ (/@]+(?=\d{{4}}[.,]){_YEAR}")
_DAYS = ("doy", "day", "gun")
_PLATE = re.compile(r"fixed|sabit|eura|avrasya|anatolia|arabia|nubia|plate|levha|etrf")


def _needs_epoch(reading: Reading) -> bool:
    return ("epoch",) in reading.layout.wanted


def add_days_to_years(reading: Reading) -> None:
    """A year beside the day of the year, or beside a month and a day."""
    years = [one for one in reading.playing("epoch") if not one.decimals and one.sample[0].isdigit()]
    months, days = ([one for one in reading.fields if plain(one.title) in words] for words in (("month", "ay"), _DAYS))
    if not (years and days):
        return
    for row, (year, day) in enumerate(zip(years[0].cells, days[0].cells, strict=True)):
        text = f"{year}-{months[0].cells[row]}-{day}" if months else f"{year}:{day:0>3}:00000"
        if year and (epoch := read_epoch(text)) is None:
            raise reading.cells(days[0]).error("error.epoch_cell", row)
        years[0].numbers[row] = epoch if year else np.nan
    for one in (*months, *days):
        one.consulted = True


def take_epoch_from_headings(reading: Reading) -> None:
    """As in "X (2005.0)"."""
    dated = [one for one in reading.playing("east|north|lat|lon|x|y") if one.heading.year]
    if dated and _needs_epoch(reading) and not reading.playing("epoch"):
        reading.extra["epoch"] = np.full(len(reading.names), dated[0].heading.year)
        reading.notes.append(Message("note.epoch_from_heading", column=dated[0].title, epoch=dated[0].heading.year))


def take_epoch_from_titles(reading: Reading) -> None:
    found = _EPOCH.search(plain(" ; ".join(reading.sheet.titles)))
    if not (found and _needs_epoch(reading)) or reading.playing("epoch") or "epoch" in reading.extra:
        return
    stated, chosen = float((found[1] or found[2]).replace(",", ".")), reading.dialect.epoch
    if stated == chosen:
        return
    choices = ({"option": f"{chosen:.3f}"} if chosen else {}) | {"title": f"{stated:.3f}"}
    if reading.inquiry.ask("epoch", Message("question.epoch_in_title", epoch=stated), choices) == "title":
        reading.extra["epoch"] = np.full(len(reading.names), stated)


def ask_about_plate(reading: Reading) -> None:
    if reading.playing("v[xe]") and _PLATE.search(plain(" ; ".join(reading.sheet.titles))):
        reading.inquiry.confirm("frame", Message("question.velocity_frame"))
