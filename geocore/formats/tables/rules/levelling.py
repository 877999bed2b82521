"""The columns of height differences."""

import re

import numpy as np

from geocore.formats.numbers import read_number
from geocore.formats.tables.headings import plain
from geocore.formats.tables.layout import READINGS
from geocore.formats.tables.reading import SAMPLE, Field, Reading
from geocore.messages import Message

_FROM_MINUS_TO = re.compile(r"(?:from|start|baslangic)\)? ?(?:[-−–]|minus) ?h?[ _(]?(?:to|end|bitis)")
_SAME_RUN = 0.05  # metres within which two figures are the two runs of one line


def settle_ends(reading: Reading) -> None:
    """BN is the start (başlangıç) beside SN, but the sighted point (bakılan) beside DN (durulan)."""
    if "from" not in reading.layout.names:
        return
    for one in reading.fields:
        letters = one.title.replace(".", "").replace(" ", "").lower()
        if letters in ("dn", "sn"):
            one.quantity, one.unknown = "from" if letters == "dn" else "to", ()
        elif one.quantity in ("id", "number") and one.heading.side:
            one.quantity = "from" if one.heading.side == "src" else "to"
        elif one.quantity in ("back", "fore", "forward") and one.sample and not one.numeric:
            one.quantity = "from" if one.quantity == "back" else "to"
        elif one.quantity == "setups" and one.counts_rows and (len(one.cells) > 2 or reading.holding(*READINGS)):
            one.quantity = "serial"
    for one in reading.holding("bn"):
        one.quantity = "to" if reading.holding("from") else "from"
    if reading.holding("to") and not reading.holding("from"):
        for one in reading.holding("id")[:1]:
            one.quantity = "from"
    if reading.holding("to") and reading.holding("back") and _starts_with_backsight_alone(reading):
        # One sight in a row: the first name is that of the level's station.
        for one in reading.holding("from", "id", "to"):
            one.quantity = "id" if one.quantity == "to" else "serial"


def _starts_with_backsight_alone(reading: Reading) -> bool:
    others = reading.holding("fore", "forward", "intermediate")
    return bool(others) and not any(one.cells[0] for one in others)


def _values(one: Field) -> np.ndarray:
    return np.array([read_number(cell) for cell in one.cells[:SAMPLE]], dtype=float)


def settle_back_and_forward(reading: Reading) -> None:
    """Two runs of a line are nearly equal but for their sign. Two staff readings are positive, and differ."""
    if "dh" not in reading.layout.roles:
        return
    backs, forwards = reading.holding("back"), reading.holding("forward", "fore")
    if {"back", "fore"} <= {one.quantity for one in reading.fields} and not (backs and forwards):
        return  # an empty column of readings
    if backs and forwards and reading.holding("from"):
        as_runs = _are_runs(reading, backs[0], forwards[0])
    else:
        as_runs = not (backs and (forwards or reading.holding("intermediate"))) and not reading.holding("back_upper")
    meanings = {"forward": "fore"}
    if as_runs:
        meanings = {"back": "dh_back", "forward": "dh", "fore": "dh", "fore_length": "length", "back_length": "other"}
        if not (backs and forwards) and not reading.holding("dh", "forward"):
            meanings = {}  # a lone staff reading is no height difference
    for one in reading.fields:
        one.quantity = meanings.get(one.quantity, one.quantity)


def _are_runs(reading: Reading, back: Field, forward: Field) -> bool:
    backs, forwards = _values(back), _values(forward)
    both = np.isfinite(backs + forwards)
    backs, forwards = backs[both], forwards[both]
    alike = bool(both.any()) and np.median(np.abs(np.abs(backs) - np.abs(forwards))) < _SAME_RUN
    opposed = bool(both.any()) and np.median(backs * forwards) < 0
    says_sights = forward.quantity == "fore"
    if says_sights and not opposed:
        return False
    if not says_sights and (opposed or (alike and (forwards < 0).any())):
        return True
    if not says_sights and not alike and (backs >= 0).all():
        return False
    choices = {"runs": Message("choice.runs"), "readings": Message("choice.readings")}
    text = Message("question.runs", first=back.title, second=forward.title)
    return reading.inquiry.ask("back", text, choices) == "runs"


def apply_sign_column(reading: Reading) -> None:
    """Some tables write the sign of a height difference in a column of its own."""
    signs = [one for one in reading.fields if "+" in one.sample and set(one.sample) <= {"+", "-", "−"}]
    for one in reading.playing("dh") if len(signs) == 1 else ():
        if not one.has_minus:
            signs[0].role, signs[0].consulted = "", True
            one.numbers = np.where(np.isin(signs[0].cells, ("-", "−")), -one.numbers, one.numbers)


def ask_about_direction(reading: Reading) -> None:
    """A height difference is "to" minus "from", but a heading may say the opposite."""
    for one in reading.playing("dh"):
        if _FROM_MINUS_TO.search(plain(one.title)):
            choices = {"rise": Message("choice.to_minus_from"), "fall": Message("choice.from_minus_to")}
            if reading.inquiry.ask("direction", Message("question.direction", column=one.title), choices) == "fall":
                one.numbers = -one.numbers


def find_length_before_dh(reading: Reading) -> None:
    """A length is positive, and is written with fewer decimals than a height difference."""
    if not (reading.playing("dh") and len(reading.fields) > 3 and reading.fields[3].numeric):
        return
    first, second = reading.fields[2:4]
    coarser = first.decimals < second.decimals
    if first.has_minus or not (coarser or second.has_minus or reading.inquiry.is_answered("order")):
        return
    choices = {"dh": Message("choice.dh_first"), "length": Message("choice.length_first")}
    if second.has_minus or (first.size >= 20 > second.size):
        choices = dict(reversed(choices.items()))
    if reading.inquiry.ask("order", Message("question.length_first"), choices) == "length":
        first.take("" if "length" in reading.layout.idle else "length")
        second.take("dh")
        reading.notes[:] = [note for note in reading.notes if note.key != "note.no_header"]
