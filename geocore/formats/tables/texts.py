"""The names, codes and descriptions of a table's rows."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from geocore.formats.tables.headings import plain
from geocore.formats.tables.reading import Field, Reading
from geocore.messages import GeocoreError, Message

_DISTRICT = re.compile(r"(?:il|ilce|mah|mahalle\w*|koy\w{0,2}|province|district|village|municipality)\b")
_TOTAL = re.compile(r"(?:total|totals|sum|sums|mean|average|(?:genel )?toplam(?:lar)?|ortalama|σ|∑)\s*[:=]?")


def is_total(name: str) -> bool:
    return bool(_TOTAL.fullmatch(plain(name)))


def is_book_total(name: str) -> bool:
    """Also the sums of a page, and those carried to the next."""
    return is_total(name) or bool(re.search(r"toplam|total|yekun|\b[bc]/f\b|carried|brought|^[σ∑]", plain(name)))


def _tidy(one: Field) -> list[str]:
    return tidy_names(one.cells)


def tidy_names(cells: Sequence[str]) -> list[str]:
    joined = "\n".join(cells)
    if not joined.isascii():
        joined = unicodedata.normalize("NFC", joined.replace("\u00a0", " "))
    # A spreadsheet keeps text with a leading apostrophe, as Geocore's exports do, or as ="007".
    return re.sub(r"""(?m)^'(?=[=+\-@])|^="(.*)"$""", r"\1", joined).split("\n")


def filled_down(cells: list[str]) -> list[str]:
    """A parcel's number, or a station, is often written once, in a merged cell."""
    above = ""
    return [above := cell or above for cell in cells]


def _described(one: Field) -> list[str]:
    if one.heading.quantity != "part":
        return _tidy(one)
    return [cell and f"{one.title} {cell}" for cell in filled_down(_tidy(one))]


def _joined(columns: list[list[str]], between: str) -> list[str]:
    return columns[0] if len(columns) == 1 else [between.join(filter(None, row)) for row in zip(*columns, strict=True)]


def read_texts(reading: Reading) -> dict[str, list[str]]:
    texts = {one.role: _tidy(one) for one in reading.fields if one.role in ("from", "to")}
    naming = sorted((one for one in reading.fields if one.role in ("id", "id_part")), key=lambda one: one.place_in_name)
    if parts := list(map(_tidy, naming)):
        if len(parts) > 1 and not all(part[0] for part in parts):
            raise GeocoreError("error.no_name", line=reading.sheet.lines[0])
        whole = _joined([*map(filled_down, parts[:-1]), parts[-1]], "/")
        texts["id"] = whole if len(parts) == 1 else [last and name for last, name in zip(parts[-1], whole, strict=True)]
    if "back" not in reading.roles:  # a level book leaves its turning points unnamed
        for names in texts.values():
            if "" in names:
                raise GeocoreError("error.no_name", line=reading.sheet.lines[names.index("")])
    if reading.sheet.tails:
        texts |= _netcad_texts(reading)
    for role in ("code", "description"):
        if fields := reading.playing(role):
            texts[role] = _joined(list(map(_described, fields)), "; ")
    for one in reading.holding(*reading.layout.words):
        texts[one.quantity], one.consulted = _tidy(one), True
    if parcels := _parcels(reading, texts.get("id", [])):
        texts["parcel"] = parcels
    return texts


def _parcels(reading: Reading, names: list[str]) -> list[str]:
    """From the columns of district, block and parcel; or else from names like 101/5/2, which add the corner."""
    parts = [one for one in reading.holding("part") if one.place_in_name[0] < 2]
    parts.sort(key=lambda one: one.place_in_name)
    if not (parts and parts[-1].place_in_name[0] == 1):
        return [name.rpartition("/")[0] for name in names] if all(name.count("/") == 2 for name in names) else []
    districts = [one for one in reading.fields if _DISTRICT.match(plain(one.title)) and len(set(one.cells) - {""}) > 1]
    parcels, own = _joined([filled_down(_tidy(one)) for one in districts + parts], "/"), _tidy(parts[-1])
    if any(above and above == below for above, below in pairwise(own)):  # no merged cells, so a blank one is no parcel
        return [cell and parcel for cell, parcel in zip(own, parcels, strict=True)]
    return parcels


def _netcad_texts(reading: Reading) -> dict[str, list[str]]:
    tails = [reading.sheet.tails.get(line, "") for line in reading.sheet.lines]
    strings = [re.findall(r'"([^"]*)"', tail) for tail in tails]
    found = {
        "tail": tails,
        "code": ["".join(own[:1]) for own in strings],
        "description": ["; ".join(filter(None, own[1:])) for own in strings],
    }
    return {role: texts for role, texts in found.items() if any(texts)}


def row_names(reading: Reading, texts: dict[str, list[str]]) -> list[str]:
    """What a message calls each row."""
    lines = reading.sheet.lines
    if "from" in texts and "to" in texts:
        return list(map("{}→{}".format, texts["from"], texts["to"]))
    names = texts.get("id") or [str(row + 1) for row in range(len(lines))]
    if dated := re.search(r"\d{4}-\d\d-\d\d 00:00:00", "\n".join(names)):
        reading.inquiry.confirm("dates", Message("question.date_as_name", name=dated[0]))
    if len(names) > 2 and is_total(names[-1]) and "back" not in reading.roles:
        raise GeocoreError("error.total_row", line=lines[-1], name=names[-1])
    return names
