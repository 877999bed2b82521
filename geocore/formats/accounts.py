"""The records of an instrument's file that give no observation, and why."""

from math import nan

from geocore.formats.numbers import read_number
from geocore.formats.questions import Inquiry
from geocore.messages import Message

_DOUBTFUL = ("damaged", "unread")  # the others are "deleted", "means" and "results"


class DamagedError(Exception):
    """The record in hand cannot be what it claims to be."""


def number_of(text: str) -> float:
    """NaN for a blank."""
    if (value := read_number(text) if text.strip() else nan) is None:
        raise DamagedError
    return value


def name_of(text: str) -> str:
    """With a byte that is no character, it would silently be another point."""
    if not text.strip() or "\ufffd" in text:
        raise DamagedError
    return text.strip()


class Account:
    def __init__(self) -> None:
        self._lines: dict[str, list[int]] = {}

    def skip(self, reason: str, line: int) -> None:
        self._lines.setdefault(reason, []).append(line)

    def settle(self, inquiry: Inquiry) -> list[Message]:
        """Ask about what may have been an observation, and give notes on the rest."""
        notes = []
        for reason, lines in self._lines.items():
            text = Message(f"skipped.{reason}", lines=sorted(set(lines)), count=len(set(lines)))
            if reason in _DOUBTFUL:
                inquiry.confirm(reason, text)
            else:
                notes.append(text)
        return notes
