"""A sheet of heights with a column for each date, which is taken as so many epochs."""

from dataclasses import dataclass

from geocore.formats.angles import read_epoch
from geocore.formats.numbers import read_number
from geocore.formats.tables.headings import read_heading
from geocore.messages import GeocoreError, Message
from geocore.tools.deform.order import DATE, MEASURED, written_dates
from geocore.tools.deform.settings import EPOCHS
from geocore.tools.job import Job

_NAMING = ("", "id", "number", "serial")
_HEIGHTS = ("", "height", "orthometric", "ellipsoidal", "elevation", "z")
_LARGEST_CHANGE, _LARGEST_CHANGE_IN_MM = 0.5, 30  # as written in metres, and as usual in millimetres


@dataclass(frozen=True)
class DatedSheet:
    dates: list[str]
    texts: list[str]  # a list for each date, whose lines are those of the sheet
    unread: list[str]  # headings


def _holds_heights(heading: str, cells: list[str]) -> bool:
    """Settlements would have the wrong sign, and mostly the wrong unit."""
    said, values = read_heading(heading), [abs(value) for value in map(read_number, cells) if value is not None]
    is_named_so = said.quantity in _HEIGHTS and said.unit in (None, "m") and not said.unknown
    if values.count(0) > 1 and max(values) < _LARGEST_CHANGE_IN_MM:  # those of the reference points
        return False
    return is_named_so and max(values, default=0) > _LARGEST_CHANGE and any(map(MEASURED.search, cells))


def _is_gap(cell: str, row: list[str]) -> bool:
    """A spreadsheet may show 0 for a height that was not measured."""
    if read_number(cell) == 0:
        return any(abs(read_number(one) or 0) > _LARGEST_CHANGE for one in row)
    return not cell.strip("-–—")


def _read(text: str) -> DatedSheet | None:
    """None unless one line above the figures has several dates in cells of their own."""
    lines = text.split("\n")
    at = next((at for at, line in enumerate(lines[:12]) if len(DATE.findall(line)) > 1), None)
    if at is None or len(written_dates(text)) < 2:
        return None
    separator = next((mark for mark in "\t;|," if mark in lines[at]), None)
    headings, *rows = ([cell.strip(' "\r') for cell in line.split(separator)] for line in lines[at:])
    dated = {place: found[0] for place, cell in enumerate(headings) if (found := DATE.search(cell))}
    if len(dated) < 2 or not min(dated):
        return None
    rests = {place: DATE.sub("", headings[place]).strip() for place in dated}
    naming = [place for place in range(min(dated)) if read_heading(headings[place]).quantity in _NAMING]
    if len(dated) > len(EPOCHS):
        raise GeocoreError("error.many_dates", count=len(dated), limit=len(EPOCHS))
    for line, row in enumerate(rows, at + 2):
        # Without a separator, nothing shows which date an empty cell has.
        if any(row[len(headings) :]) or (separator is None and 0 < len(row) < len(headings)):
            raise GeocoreError("error.sheet_row", line=line, found=len(row), expected=len(headings))
    rows = [row + [""] * (len(headings) - len(row)) for row in rows]
    are_heights = all(_holds_heights(rests[place], [row[place] for row in rows]) for place in dated)
    are_heights &= not any("(mm)" in title for title in lines[:at])
    if not (naming and are_heights) or len(set(dated.values())) < len(dated):
        raise GeocoreError("error.epochs_side_by_side")

    def listed(place: int) -> str:
        header = [*(headings[one] for one in naming), "H (m)"]
        own = (
            [] if _is_gap(row[place], [row[one] for one in dated]) else [row[one] for one in (*naming, place)]
            for row in rows
        )
        return "\n" * at + "\n".join("\t".join(row) for row in (header, *own))

    years = {place: read_epoch(date) or 0 for place, date in dated.items()}
    places = sorted(dated, key=years.__getitem__) if all(years.values()) else list(dated)
    unread = [cell for place, cell in enumerate(headings) if cell and place not in (*naming, *dated)]
    return DatedSheet([dated[place] for place in places], list(map(listed, places)), unread)


def only_sheet(job: Job) -> DatedSheet | None:
    """If the job has such a sheet, and no other epoch."""
    first, *others = EPOCHS
    with job.blaming(first):
        return None if any(map(job.text, others)) else _read(job.text(first))


def spread_sheet(job: Job) -> None:
    """The job goes on as if each date stood in a box of its own."""
    if (sheet := only_sheet(job)) is None:
        return
    for key, text in zip(EPOCHS, sheet.texts, strict=False):
        job.state["inputs"][key] = {"text": text, "columns": None}
    for key, own, given in zip(EPOCHS, sheet.dates, job.options["dates"], strict=False):
        if read_epoch(own) != read_epoch(given):
            job.warnings.append(job.about(key, Message("warning.other_date", date=own, given=given)))
    job.options["dates"] = job.options["dates"] or sheet.dates
    job.notes.append(Message("note.sheet_of_dates", dates=sheet.dates))
    if sheet.unread:
        job.notes.append(Message("note.sheet_unread", names=sheet.unread))
