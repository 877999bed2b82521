"""The headings of a line in which blanks separate the columns, and also the words of a heading."""

import re
from functools import cache

from geocore.formats.numbers import has_fraction, looks_numeric
from geocore.formats.tables.blanks import Row, split_aligned
from geocore.formats.tables.headings import read_heading, unit_of

_SIGHTS = frozenset(("back", "fore", "forward", "middle", "intermediate", "length", "rise", "fall"))
_HEIGHTS = ("ellipsoidal", "orthometric", "geoid", "pole", "elevation")
_QUALIFIERS = frozenset(
    ("source", "target", "one", "two", "from", "to", "label", "local", "national", "gnss", "levelled", "model")
)
_RARELY_ALONE = frozenset(("foreign", "target", "instrument", "gnss", "velocity", "ellipsoidal"))
_NAMES = ("id", "number", "serial", "from", "to", "bn", "part")
_TEXTS = (*_NAMES, "", "other", "code", "description", "system", "zone", "unit", "solution", "hemisphere", "enable")
_LONGEST_HEADING, _MOST_WORDS = 5, 120
_CLEARLY_BETTER = 0.5  # by which the cost of one way of splitting must beat that of any other

Way = tuple[float, tuple[str, ...]]  # its cost, and the headings


def split_header(line: str, tokens: Row, sample: Row | None) -> tuple[Row, bool]:
    """The headings, and whether another split is about as likely. "Nokta No Y (m)" has two.

    `sample` is a row of data, if all rows have as many cells.
    """
    aligned, words = split_aligned(line), _join_units(tokens)
    if sample and len(aligned) == len(sample):
        return aligned, False
    if '"' in line or len(tokens) > _MOST_WORDS:
        return tokens, False
    if len(aligned) > 2 and all(_cost(cell.split()) < 1 for cell in aligned):
        return aligned, False
    phrases = _join_phrases(words)
    if not sample or len(words) <= len(sample):
        return (words if sample and len(words) == len(sample) and not _has_split_names(sample) else phrases), False
    ways = _ways(words, sample)
    if not ways:
        return phrases, False
    return list(ways[0][1]), len(ways) > 1 and ways[1][0] - ways[0][0] < _CLEARLY_BETTER


def _has_split_names(sample: Row) -> bool:
    return len(sample) > 3 and bool(re.fullmatch(r"0\d+", sample[1]))


def _join_units(tokens: Row) -> Row:
    joined: Row = []
    for token in tokens:
        inside = bool(joined) and len(re.findall(r"[(\[]", joined[-1])) > len(re.findall(r"[)\]]", joined[-1]))
        if joined and (inside or token[:1] in ("(", "[") or (unit_of(token) and token.lower() not in ("km", "cm"))):
            joined[-1] += " " + token
        else:
            joined.append(token)
    return joined


def _join_phrases(words: Row) -> Row:
    """Without the number of columns to go by, only what surely is one heading is joined."""
    headings = []
    while words:
        size = next((size for size in (3, 2) if size <= len(words) and _is_phrase(words[:size])), 1)
        headings.append(" ".join(words[:size]))
        words = words[size:]
    return headings


def _is_phrase(words: Row) -> bool:
    heading, parts = read_heading(" ".join(words)), list(map(read_heading, words))
    if len(words) == 2 and parts[0].side and parts[0].quantity in ("", "to") and parts[0].side == heading.side:
        return "to" not in parts[0].tags
    # "S N", "X sigma" and "Geri Orta" are two columns, although their words spell one heading.
    return _cost(words) < 0.5 and not (
        heading.is_qualified
        or any(len(word) == 1 for word in words)
        or sum(bool(one.tags & _SIGHTS) for one in parts) > 1
        or (heading.quantity.startswith("sigma") and parts[0].quantity)
    )


def _cost(words: Row) -> float:
    """How unlikely it is that the words are one heading."""
    heading, parts = read_heading(" ".join(words)), list(map(read_heading, words))
    if not heading.quantity:
        return len(words) + heading.says_something
    if len(words) == 1:
        return 0.7 if heading.tags and heading.tags <= _RARELY_ALONE else 0.0
    if heading.quantity == "other":
        return 0.3 + 2 * (len(words) - 2) + 2 * ("aside" in heading.tags)
    naming, of_height = heading.quantity in _NAMES, heading.quantity in _HEIGHTS
    spare = heading.spare - ({"name", "number"} if naming else _QUALIFIERS) - ({"height"} if of_height else set())
    oddities = (
        sum(len(one.tags) for one in parts) > len(frozenset().union(*(one.tags for one in parts))),  # a word twice
        any(one.unit for one in parts[:-1]),
        naming and bool(heading.frame or parts[-1].tags & _SIGHTS),
        {"gnss", "levelled"} <= heading.tags or {"source", "target"} <= heading.tags,
        of_height and parts[0].tags == {"height"},  # the noun comes last
        sum(one.is_qualified for one in parts) > 1,
    )
    return 0.2 + 1.5 * len(heading.unknown) + 1.2 * len(spare) + 2 * sum(oddities)


def _misfit(heading: str, cell: str) -> float:
    """A name has no decimals, and a coordinate is a number."""
    quantity = read_heading(heading).quantity
    if heading.lower() in ("sn", "dn"):  # the ends of a levelled line, or figures of the north
        return 0
    if quantity in _NAMES:
        return 2 * has_fraction(cell)
    return 3 * (quantity not in _TEXTS and not looks_numeric(cell))


def _ways(words: Row, sample: Row) -> list[Way]:
    """The two likeliest ways to make a heading for each cell. Those of empty text columns may follow."""

    @cache
    def best(start: int, column: int) -> list[Way]:
        if column == len(sample):
            rest = words[start:]
            empty = all(read_heading(word).quantity in ("code", "description") for word in rest)
            return [(0.8 * len(rest) if empty else 3.0 * len(rest), tuple(rest))]
        ways = []
        for end in range(start + 1, min(start + _LONGEST_HEADING, len(words)) + 1):
            heading = " ".join(words[start:end])
            cost = _cost(words[start:end]) + _misfit(heading, sample[column])
            ways += [(cost + more, (heading, *rest)) for more, rest in best(end, column + 1)]
        return sorted(ways)[:2]

    return best(0, 0)
