"""A line cut into its cells with nothing dropped, so that one cell can be changed and the rest put back as it was."""

import re
from collections.abc import Sequence

_QUOTED = r'"(?:[^"]|"")*"'
_WORD = re.compile(rf"\s*(?:{_QUOTED}(?!\S)|\S+)(?:\s+$)?")


def cut(line: str, separator: str, cells: Sequence[str] = ()) -> list[str]:
    """Pieces that give the line again when joined by the separator; or, where that is a blank, by nothing.

    Blanks alone do not show a name of two words or an empty cell, so pieces follow the reader's `cells` where they can.

    >>> cut('A, "1,5",2', ",")
    ['A', ' "1,5"', '2']
    >>> cut("BM 1  10.5 x", " ", ["BM 1", "", "10.5"])
    ['BM 1', '', '  10.5', ' x']
    """
    if separator != " ":
        mark = re.escape(separator)
        return re.findall(rf"( *{_QUOTED} *|[^{mark}]*){mark}", line + separator)
    words, pieces, taken = _WORD.findall(line), [], 0
    for cell in cells:
        piece = ""
        while len(_bare(piece)) < len(_bare(cell)) and taken < len(words):
            piece, taken = piece + words[taken], taken + 1
        if _bare(piece) != _bare(cell):
            return words
        pieces.append(piece)
    return pieces + words[taken:]


def _bare(text: str) -> str:
    """The reader joins the parts of an angle with colons."""
    return re.sub(r'[\s:"]', "", text)


def cell_text(piece: str) -> str:
    text = piece.strip()
    return text[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, text) else text
