"""Columns of numbers, in the spelling of any country."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array
from geocore.formats.marks import FORMULA_MARK
from geocore.messages import GeocoreError

_LARGEST = 1e12
_TIDY = str.maketrans(dict.fromkeys("\u2212\u2013\u2012", "-") | dict.fromkeys("\u00a0\u202f\u2009'\u2019", " "))
_NOT_PLAIN = re.compile(r"[^0-9.+\-eE\n]")
_OTHER = {".": ",", ",": "."}
_SPELLING = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:(?: \d{{3}})+|(?:[{group}]\d{{3}})+))(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, group in _OTHER.items()
}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 741,955 may be a fraction or thousands
_NUMERIC = re.compile(
    rf"[-+\u2212\u2013]? ?[.,]?\d|[-+]?(?:nan|inf|infinity)$|[NSEW] ?\d+[°º:]|{re.escape(FORMULA_MARK)}", re.IGNORECASE
)
_FRACTION = re.compile(r"(?<![\d.,])\d+[.,]\d+(?![\d.,]*[.,]\d{4})")


@dataclass(frozen=True)
class Cells:
    """One column as text, with what is needed to point at a cell."""

    title: str
    texts: Sequence[str]
    lines: Sequence[int]
    names: Sequence[str]

    def error(self, key: str, row: int) -> GeocoreError:
        if self.texts[row].startswith(FORMULA_MARK):
            key = "error.formula"
        return GeocoreError(
            key, line=self.lines[row], name=self.names[row], column=self.title, value=self.texts[row][:40]
        )


def looks_numeric(cell: str) -> bool:
    """Generous on purpose: a mistyped number must reach the number reader and be refused there."""
    return bool(_NUMERIC.match(cell))


def count_fractions(text: str) -> int:
    """How many numbers with decimals the text holds. A date is none."""
    return len(_FRACTION.findall(text))


def has_fraction(text: str) -> bool:
    return bool(_FRACTION.search(text)) or text.startswith(FORMULA_MARK)


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text.translate(_TIDY)) for pattern in _SPELLING.values())


def read_number(text: str) -> float | None:
    """A single number with either decimal mark and no grouping, as typed into a field."""
    tidy = (text if text.isascii() else text.translate(_TIDY)).strip().replace(",", ".")
    try:
        return value if not _NOT_PLAIN.search(tidy) and abs(value := float(tidy)) <= _LARGEST else None
    except ValueError:
        return None


def read_numbers(columns: list[Cells], mark: str | None = None) -> tuple[list[Array], str]:
    """Read the numeric columns of one table; an empty cell is NaN.

    Each column has one decimal mark. A column that could be read either way follows the others. If all could, the
    comma is taken as a decimal mark, and such a cell is returned with the values.
    """
    tidy = ["\n".join(column.texts).translate(_TIDY) for column in columns]
    doubtful = ""
    if mark or not any("," in text for text in tidy):
        marks = [mark or "."] * len(columns)
    else:
        marks, doubtful = _decide_marks(columns, tidy)
    return [_read(*parts) for parts in zip(columns, tidy, marks, strict=True)], doubtful


def _decide_marks(columns: list[Cells], tidy: list[str]) -> tuple[list[str], str]:
    own, doubts, grouped = [], [], set()
    for text in tidy:
        votes, doubtful = {".": 0, ",": 0}, dict[str, int]()
        for row, cell in enumerate(text.split("\n")):
            last = "," if cell.rfind(",") > cell.rfind(".") else "."
            if _EITHER.fullmatch(cell):
                doubtful.setdefault(last, row)
            elif (count := cell.count(last)) > 0:
                mark = last if count == 1 else _OTHER[last]
                votes[mark] += 1
                if _OTHER[mark] in cell:
                    grouped.add(_OTHER[mark])
        own.append(max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None)
        doubts.append(doubtful)

    certain, seen = set(filter(None, own)), {mark for doubtful in doubts for mark in doubtful}
    marks, example = [], ""
    for column, settled, doubtful in zip(columns, own, doubts, strict=True):
        mark = settled or (min(certain) if len(certain) == 1 else max(doubtful, default="."))
        # A lone "741,955" among decimal points is thousands only in a table that groups thousands elsewhere.
        if _OTHER[mark] in doubtful and _OTHER[mark] not in grouped:
            raise column.error("error.decimal_mark", doubtful[_OTHER[mark]])
        if not settled and doubtful and (len(certain) > 1 or (not certain and len(seen) > 1)):
            raise column.error("error.decimal_mark", doubtful[mark])
        if not certain and doubtful:
            example = example or column.texts[doubtful[mark]]
        marks.append(mark)
    return marks, example


def _read(column: Cells, text: str, mark: str) -> Array:
    plain = text.replace(",", ".") if mark == "," and "." not in text else text
    if _NOT_PLAIN.search(plain) or (mark == "," and "." in text):
        _check_spelling(column, text, mark)
        plain = text.replace(_OTHER[mark], "").replace(" ", "").replace(",", ".")
    try:
        values = np.array([float(cell) if cell else np.nan for cell in plain.split("\n")])
    except ValueError:
        _check_spelling(column, text, mark)
        raise
    if (huge := np.abs(values) > _LARGEST).any():
        raise column.error("error.number", int(huge.argmax()))
    return values


def _check_spelling(column: Cells, text: str, mark: str) -> None:
    matches = _SPELLING[mark].fullmatch
    for row, cell in enumerate(text.split("\n")):
        if cell and not matches(cell):
            raise column.error("error.decimal_mark" if is_number(cell) else "error.number", row)
