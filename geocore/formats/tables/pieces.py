"""A line cut into its cells with nothing dropped, so that one cell can be changed and the rest put back as it was."""

import re
from collections.abc import Sequence

_QUOTED = r'"(?:[^"]|"")*"'
_WORD = re.compile(rf"{_QUOTED}(?!\S)|\S+")


def cut(line: str, separator: str) -> list[str]:
    """Pieces that give the line again when joined by the separator.

    >>> cut('A, "1,5",2', ",")
    ['A', ' "1,5"', '2']
    """
    mark = re.escape(separator)
    return re.findall(rf"( *{_QUOTED} *|[^{mark}]*){mark}", line + separator)


def with_tabs(line: str, cells: Sequence[str]) -> str:
    """A line with tabs for the blanks between the reader's `cells`; as it is, if it does not hold them.

    >>> with_tabs("BM 1     10.5 x", ["BM 1", "", "10.5"]).split("\\t")
    ['BM 1', '', '10.5', 'x']
    """
    words, pieces, taken = _WORD.findall(line), [], 0
    for cell in cells:
        piece = ""
        while len(_bare(piece)) < len(_bare(cell)) and taken < len(words):
            piece, taken = f"{piece} {words[taken]}".lstrip(), taken + 1
        if _bare(piece) != _bare(cell):
            return line
        pieces.append(piece)
    return "\t".join(pieces + words[taken:])


def same_cells(first: Sequence[str], second: Sequence[str]) -> bool:
    return list(map(_bare, first)) == list(map(_bare, second))


def _bare(text: str) -> str:
    """The reader joins the parts of an angle with colons."""
    return re.sub(r'[\s:"]', "", text)


def cell_text(piece: str) -> str:
    text = piece.strip()
    return text[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, text) else text
