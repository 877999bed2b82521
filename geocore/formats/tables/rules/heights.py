"""Which height a column holds: the point's or a pole's; ellipsoidal, levelled or a model's."""

import numpy as np

from geocore.arrays import Array
from geocore.formats.limits import HIGHEST, LARGEST_GEOID
from geocore.formats.numbers import read_number
from geocore.formats.tables.layout import HEIGHT_KINDS, SLOTS, USUAL_POLE, role_label
from geocore.formats.tables.reading import Field, Reading
from geocore.messages import Message

_LONGEST_POLE = 15  # metres
_FAR_ABOVE_ZERO = 30.0  # metres
_NO_DATA = (-999, -999.99, -999.999, -9999, -9999.99, -9999.999, 9999, -99999, -32768)


def _heights(reading: Reading, prefix: str) -> list[Field]:
    """A geocentric Z is no height."""
    own = [one for one in reading.fields if one.prefix == prefix and one.sample and one.numeric]
    return [
        one for one in own if SLOTS.get(one.quantity) == "third" and not (one.quantity == "z" and one.size > HIGHEST)
    ]


def fits_a_pole(one: Field) -> bool:
    return all(0 <= (read_number(cell) or 0) <= USUAL_POLE for cell in one.sample)


def set_poles_aside(reading: Reading) -> None:
    """A "measured height" of two metres is a pole's. An "antenna height" of 900 m is the height of the antenna."""
    for one in reading.holding("height", "ellipsoidal", "orthometric"):
        of_target_system = reading.layout.two_sided or reading.layout.expects("").side == "dst"
        named = "local" in one.heading.tags or ("target" in one.heading.tags and not of_target_system)
        stated = one.quantity != "height" and not one.heading.by_case
        beside_higher = any(other.size > LARGEST_GEOID for other in _heights(reading, ""))
        if fits_a_pole(one) and not stated and (named or (beside_higher and not reading.layout.two_sided)):
            one.quantity = "pole"
    if "back" in reading.layout.roles:
        return
    for one in reading.holding("pole", "antenna"):
        one.quantity = "antenna" if one.numeric and one.size >= _LONGEST_POLE else "pole"
    if not _heights(reading, ""):
        for one in reading.holding("antenna"):
            one.quantity = next((kind for kind in (*HEIGHT_KINDS, "elevation") if kind in one.heading.tags), "height")


def subtract_pole(reading: Reading) -> None:
    heights = reading.playing("height|ellipsoidal|orthometric|z|up")
    poles = [one for one in reading.holding("pole") if one.numeric and not one.role]
    at_antenna = [one for one in heights if one.heading.quantity in ("antenna", "pole") and not reading.assigned]
    if not at_antenna:
        if heights and poles and "back" not in reading.layout.roles:
            reading.notes.append(Message("note.pole_unused", column=poles[0].title))
        return
    if len(poles) != 1:
        reading.inquiry.confirm("pole", Message("question.antenna", column=at_antenna[0].title))
        return
    text = Message("question.pole", column=at_antenna[0].title, pole=poles[0].title)
    choices = {"subtract": Message("choice.subtract"), "keep": Message("choice.as_written")}
    if reading.inquiry.ask("pole", text, choices) == "subtract":
        poles[0].consulted = True
        for one in at_antenna:
            one.numbers = one.numbers - reading.lengths(poles[0], one.unit)


def ask_about_no_data(reading: Reading) -> None:
    for one in reading.playing("height|ellipsoidal|orthometric|geoid"):
        marked = np.isin(one.numbers, _NO_DATA)
        if one.role in reading.layout.sparse:
            marked |= _stray_zeros(one.numbers)
        if marked.any():
            row = int(marked.argmax())
            text = Message("question.no_data", line=reading.sheet.lines[row], value=one.cells[row])
            choices = {"missing": Message("choice.no_height"), "keep": Message("choice.as_written")}
            if reading.inquiry.ask(f"{one.role}_missing", text, choices) == "missing":
                one.numbers = np.where(marked, np.nan, one.numbers)


def _stray_zeros(heights: Array) -> Array:
    """Netcad writes 0 for a height that is not known. Among heights that are all far above it, it is none."""
    others = heights[np.isfinite(heights) & (heights != 0)]
    return (heights == 0) & bool(others.size and others.min() > max(_FAR_ABOVE_ZERO, np.ptp(others)))


def settle_kinds(reading: Reading) -> None:
    for prefix in reading.layout.prefixes:
        _drop_zeros(reading, prefix)
        _prefer_levelled(reading, prefix)
        _complete_pair(reading, prefix)
    if _fits_a_geoid(reading):
        _set_model_aside(reading)


def _fits_a_geoid(reading: Reading) -> bool:
    return "geoid" in reading.layout.roles and "height" not in reading.layout.roles


def _is_modelled(one: Field) -> bool:
    """An orthometric height or an N that came from a geoid model, and not from levelling."""
    tags = one.heading.tags
    derived = one.quantity == "orthometric" and not tags.isdisjoint(("gnss", "geoid"))
    return ("model" in tags or derived) and "levelled" not in tags


def _drop_zeros(reading: Reading, prefix: str) -> None:
    """A controller fills a height that it does not know with zeros."""
    heights = _heights(reading, prefix)
    zeros = [one for one in heights if all(read_number(cell) == 0 for cell in set(one.sample))]
    if len(zeros) < len(heights):
        for one in zeros:
            one.quantity = "other"


def _prefer_levelled(reading: Reading, prefix: str) -> None:
    own = [one for one in reading.fields if one.prefix == prefix and one.sample]
    for quantities in (("orthometric", "elevation"), ("geoid",)):
        rivals = [one for one in own if one.quantity in quantities]
        best = [one for one in rivals if "levelled" in one.heading.tags]
        best = best or [one for one in rivals if not _is_modelled(one)]
        for one in rivals:
            if best and one not in best and not one.heading.by_case:
                one.quantity = "other"


def _complete_pair(reading: Reading, prefix: str) -> None:
    """Beside a height whose kind is stated, one that is only a letter or "height" is of the other kind."""
    heights = _heights(reading, prefix)
    if len(heights) != 2 or not {prefix + kind for kind in HEIGHT_KINDS} <= set(reading.layout.roles):
        return
    # Words count before the case of a letter, and that before "elevation".
    strong, weak = sorted(heights, key=lambda one: (one.quantity not in HEIGHT_KINDS, one.heading.by_case))
    if strong.quantity not in HEIGHT_KINDS:
        strong, weak = sorted(heights, key=lambda one: one.quantity != "elevation")
        if strong.quantity == "elevation" != weak.quantity and _fits_a_geoid(reading):
            _ask_which_is_ellipsoidal(reading, weak, strong)
        return
    other = HEIGHT_KINDS[strong.quantity == "ellipsoidal"]
    if weak.quantity == other or (weak.quantity in HEIGHT_KINDS and not weak.heading.by_case):
        return
    certain = other == "orthometric" if weak.quantity == "elevation" else not strong.heading.by_case
    if certain:
        weak.quantity = other
    elif _fits_a_geoid(reading) or reading.layout.expects(prefix).height_matters:
        _ask_which_is_ellipsoidal(reading, *((weak, strong) if other == "ellipsoidal" else (strong, weak)))


def _ask_which_is_ellipsoidal(reading: Reading, likely: Field, other: Field) -> None:
    fields = {str(one.index + 1): one for one in (likely, other)}
    labels = {key: Message("choice.column", column=one.title, number=key) for key, one in fields.items()}
    answer = reading.inquiry.ask(f"{likely.prefix}ellipsoidal", Message("question.which_ellipsoidal"), labels)
    for key, one in fields.items():
        one.quantity = "ellipsoidal" if key == answer else "orthometric"


def _set_model_aside(reading: Reading) -> None:
    """A local geoid is h minus levelled H. A model's N stands in for it only if the user says so."""
    both_heights = len(_heights(reading, "")) > 1 or _has_height_list(reading)
    for one in reading.holding("geoid", "orthometric"):
        if not _is_modelled(one):
            continue
        if one.quantity == "geoid" and both_heights:
            one.quantity = "other"
            reading.notes.append(Message("note.model_unused", column=one.title))
        elif not _has_height_list(reading):
            reading.inquiry.confirm("model", Message("question.model", column=one.title))


def _has_height_list(reading: Reading) -> bool:
    """With levelled heights in a list of their own, a plain height is the ellipsoidal one."""
    return reading.layout.aliases.get("height") == "ellipsoidal"


def ask_about_kind(reading: Reading) -> None:
    for prefix in reading.layout.prefixes:
        heights = [one for one in reading.playing("height|ellipsoidal|orthometric") if one.prefix == prefix]
        expected, with_geoid = reading.layout.expects(prefix), prefix + "geoid" in reading.roles
        if len(heights) != 1 or _fits_a_geoid(reading) or not (expected.height_matters or with_geoid):
            continue
        (one,), key = heights, f"{prefix}height"
        if _kind_is_in_doubt(one, with_geoid, expected.either_height) or reading.inquiry.is_answered(key):
            likelier_levelled = one.quantity == "orthometric" or (with_geoid and one.quantity != "ellipsoidal")
            likelier_levelled |= expected.mostly_levelled and "east" in reading.roles and one.quantity != "ellipsoidal"
            choices = {kind: role_label(kind) for kind in (HEIGHT_KINDS[::-1] if likelier_levelled else HEIGHT_KINDS)}
            one.role = prefix + reading.inquiry.ask(key, Message("question.height", column=one.title), choices)


def _kind_is_in_doubt(one: Field, with_geoid: bool, either_will_do: bool) -> bool:
    """Kot, elevation and a capital H are usually orthometric, as N beside them confirms; but are also written for h."""
    if one.heading.by_case and one.heading.unknown:
        return True
    if one.quantity == "elevation" or (one.heading.by_case and one.quantity == "orthometric"):
        return not with_geoid
    return one.taken_as == "height" and (with_geoid or either_will_do)
