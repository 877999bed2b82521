"""Which columns of a table of common points belong to the source, and which to the target."""

from collections import Counter

import numpy as np

from geocore.arrays import Array
from geocore.formats.tables.frames import Agreement, Frame, take_frame
from geocore.formats.tables.headings import plain, read_heading
from geocore.formats.tables.layout import SLOTS, Expected
from geocore.formats.tables.reading import Field, Reading, titles_of
from geocore.messages import Message

_OTHER = {"src_": "dst_", "dst_": "src_"}
_UNSIDED = ("", "other", "id", "number", "serial", "part", "code", "description", "enable", "fixed", "solution", "unit")
_ONE_FOR_BOTH = ("sigma", "zone", "meridian", "system", "hemisphere")
_KINDS = {"lat": "geodetic", "lon": "geodetic", "east": "projected", "north": "projected"}
_ED50_NORTH_OF_ITRF = (150, 210)  # metres, on one projection, anywhere in Türkiye


def _identity(one: Field) -> tuple[str | None, Frame]:
    return one.heading.side, one.heading.frame


def _placed(reading: Reading, prefix: str) -> list[Field]:
    """The coordinates of one side; its heights only if it has nothing else."""
    own = [one for one in reading.fields if one.prefix == prefix and one.quantity in SLOTS]
    return [one for one in own if one.in_plan] or own


def pair_columns(reading: Reading) -> None:
    if not reading.layout.two_sided:
        return
    _drop_third_system(reading)
    worded = _by_words(reading)
    _by_position(reading)
    if not worded:
        _orient(reading)
        _give_ellipsoidal_height_to_gnss(reading)


def _give_ellipsoidal_height_to_gnss(reading: Reading) -> None:
    """In "lat lon east north H h", the place of the heights says less than their kinds."""
    heights = sorted(
        (one for one in reading.fields if SLOTS.get(one.quantity) == "third"),
        key=lambda one: one.quantity != "ellipsoidal",
    )
    source, target = (reading.layout.expects(prefix).height_matters for prefix in _OTHER)
    kinds = [one.quantity.replace("elevation", "orthometric") for one in heights]
    if not source or target or kinds != ["ellipsoidal", "orthometric"]:
        return
    first, second = heights
    # The case of a letter does not count against a height's place after its own coordinates.
    placed = first.prefix != second.prefix and abs(first.index - second.index) > 1
    if not (placed and first.heading.by_case):
        first.prefix, second.prefix = _OTHER


def _drop_third_system(reading: Reading) -> None:
    plan = [one for one in reading.fields if one.in_plan]
    frames = [reading.layout.expects(prefix).frame for prefix in _OTHER]
    strangers = [one for one in plan if all(one.heading.frame.agreement(frame) < 0 for frame in frames)]
    if len(plan) - len(strangers) >= 4:
        for one in reading.fields:
            if one.quantity in SLOTS and any(_identity(one) == _identity(other) for other in strangers):
                one.quantity = "other"


def _by_words(reading: Reading) -> bool:
    """Give a side to the columns whose headings tell them apart. Returns whether a word also said which is which."""
    sided = [one for one in reading.fields if one.quantity not in _UNSIDED]
    # In "Y X Y1 X1" the digit only marks the second pair.
    lone_ones = all("one" in one.heading.tags for one in sided if one.heading.side)
    for one in sided:
        if one.heading.side and not lone_ones:
            one.prefix = f"{one.heading.side}_"
    if any(one.prefix for one in sided if one.quantity in SLOTS):
        return True
    plan = [one for one in sided if one.in_plan]
    counts = Counter(map(_identity, plan))
    if len(counts) == 2 and set(counts.values()) == {2}:
        prefixes = dict(zip(counts, _OTHER, strict=True))
        for one in sided:
            if one.in_plan or one.heading.is_qualified:
                one.prefix = prefixes.get(_identity(one), "")
    return False


def _by_position(reading: Reading) -> None:
    """Of two alike, the first is the source's. A height or sigma belongs to the coordinates before it."""
    plan = [one for one in reading.fields if one.in_plan]
    for one in plan + [one for one in reading.fields if not one.in_plan]:
        slot = SLOTS.get(one.quantity, one.quantity)
        peers = [other for other in reading.fields if SLOTS.get(other.quantity, other.quantity) == slot]
        if one.prefix or slot in _UNSIDED or (slot in _ONE_FOR_BOTH and len(peers) == 1):
            continue
        before = [other.prefix for other in plan if other.index < one.index]
        # Peers that all stand together, as in "Y X h H", cannot be told apart by what stands before them.
        together = len(peers) > 1 and not any(peers[0].index < other.index < peers[-1].index for other in plan)
        if one.in_plan or together:
            one.prefix = "dst_" if any(other.prefix == "src_" for other in peers) else "src_"
            if together and one is peers[0] and len(plan) > 2 and not any(other.prefix for other in peers):
                one.prefix = plan[0].prefix
        else:
            one.prefix = before[-1] if before else "src_"


def _fit(fields: list[Field], expected: Expected) -> int:
    """How well the headings of some columns suit a system."""
    score = 0
    for one in fields:
        score += one.heading.frame.agreement(expected.frame)
        if expected.system and one.quantity in _KINDS:
            score += Agreement.SAME if _KINDS[one.quantity] == expected.system.kind else Agreement.DIFFERS
    return score


def _orient(reading: Reading) -> None:
    """With no word such as "old" or "new", the chosen systems say which set is the source."""
    first, second = _placed(reading, "src_"), _placed(reading, "dst_")
    source, target = map(reading.layout.expects, _OTHER)
    straight, crossed = _fit(first, source) + _fit(second, target), _fit(first, target) + _fit(second, source)
    if straight != crossed:
        if crossed > straight:
            _exchange(reading)
    elif _title_puts_target_first(reading):
        _ask_source(reading, Message("question.source_by_title"), assume_second=True)
    elif first and second and _labels_put_target_first(first[0], second[0]):
        _ask_source(reading, Message("question.source_by_labels"))
    elif first and second and {one.unknown for one in first} != {one.unknown for one in second}:
        words = list(dict.fromkeys(word for one in first + second for word in one.unknown))
        _ask_source(reading, Message("question.source_by_words", words=words))
        for one in reading.fields:
            one.unknown = tuple(word for word in one.unknown if word not in words)


def _labels_put_target_first(first: Field, second: Field) -> bool:
    """Mostly local coordinates go to national ones, an earlier year to a later, and X to X′."""
    one, other = first.heading, second.heading
    if one.frame.datums and other.frame.datums:
        return False
    by_kind = ("national" in one.tags or "local" in other.tags) and one.frame.label != other.frame.label
    by_year = bool(one.year and other.year and one.year > other.year)
    primes = [any(mark in own.title for mark in "'′") for own in (first, second)]
    return by_kind or by_year or primes == [True, False]


def _title_puts_target_first(reading: Reading) -> bool:
    source, target = (reading.layout.expects(prefix).frame for prefix in _OTHER)
    for title in reading.sheet.titles:
        datums = [Frame(datums=(datum,)) for datum in take_frame(plain(title))[0].datums]
        if len(datums) == 2:
            one, other = datums
            return one.agreement(target) + other.agreement(source) > one.agreement(source) + other.agreement(target)
        if [side for word in title.split() if (side := _side_word(word))] == ["dst", "src"]:
            return True
    return False


def _side_word(word: str) -> str | None:
    return None if word.isdigit() else read_heading(f"x {word}").side


def _ask_source(reading: Reading, text: Message, assume_second: bool = False) -> None:
    choices = {
        key: Message("choice.columns", columns=titles_of(_placed(reading, prefix)))
        for key, prefix in (("first", "src_"), ("second", "dst_"))
    }
    if assume_second:
        choices = dict(reversed(choices.items()))
    if reading.inquiry.ask("source", text, choices) == "second":
        _exchange(reading)


def _exchange(reading: Reading) -> None:
    for one in reading.fields:
        if one.prefix:
            one.prefix = _OTHER[one.prefix]
            one.role = one.role and one.prefix + one.taken_as


def runs_backwards(frames: list[Frame], northward: Array) -> bool:
    """ED50 lies north of ITRF, so the shifts from the first frame to the second tell which list is which."""
    datums = " ".join(datum.replace("ITRF", "TUREF") for frame in frames for datum in frame.datums)
    sign = {"ED50 TUREF": 1, "TUREF ED50": -1}.get(datums, 0)
    low, high = _ED50_NORTH_OF_ITRF
    return bool(low < sign * np.median(np.nan_to_num(northward)) < high)


def ask_about_shift(reading: Reading) -> None:
    """Where only their order tells the sides apart, the shift between them may show that it is the wrong one."""
    norths = {one.prefix: one for one in reading.playing("north")}
    if norths.keys() != _OTHER.keys() or "source" in reading.inquiry.questions:
        return
    frames = [reading.layout.expects(prefix).frame for prefix in _OTHER]
    backwards = runs_backwards(frames, norths["dst_"].numbers - norths["src_"].numbers)
    named = any(one.heading.side or one.heading.frame for one in norths.values())
    if (backwards and not named) or reading.inquiry.is_answered("source"):
        _ask_source(reading, Message("question.source_by_shift"))
