"""Observations that were pasted twice. They agree with themselves, and so seem checked and more precise."""

from itertools import takewhile

from geocore.formats.questions import Inquiry
from geocore.messages import Message

_SHARE = 0.3  # of the text, which a copy has at least; a title and headings may not have been copied
_LEAST = 3  # different lines


def ask_if_doubled(inquiry: Inquiry, text: str) -> None:
    """Whether the text ends in a long stretch that it has had before."""
    text = text.rstrip()
    tail = text[-int(_SHARE * len(text)) :]
    if (end := text.rfind(tail, 0, len(text) - 1) + len(tail)) < len(tail):
        return
    before, lines = ([line.strip() for line in part.split("\n")] for part in (text[:end], text))
    pairs = zip(reversed(before), reversed(lines[len(before) :]), strict=False)
    copied = [line for line, _ in takewhile(lambda pair: pair[0] == pair[1], pairs)]
    if len(set(copied)) >= _LEAST:
        question = Message("question.doubled", line=len(lines) - len(copied) + 1, first=len(before) - len(copied) + 1)
        inquiry.ask("doubled", question, {"measured": Message("choice.measured_again")})
