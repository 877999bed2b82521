"""Which coordinates are meant, where a list of one side holds several sets."""

from geocore.formats.tables.layout import SLOTS
from geocore.formats.tables.reading import Field, Reading, titles_of
from geocore.messages import Message


def pick_coordinates(reading: Reading) -> None:
    if reading.layout.two_sided:
        return
    for kind in (("east", "north"), ("x", "y"), ("lat", "lon")):
        firsts, seconds = reading.holding(kind[0]), reading.holding(kind[1])
        if len(firsts) == len(seconds) > 1 and _is_read(reading, kind):
            _pick_set(reading, [list(pair) for pair in zip(firsts, seconds, strict=True)])


def _is_read(reading: Reading, kind: tuple[str, str]) -> bool:
    return kind[0] in reading.layout.roles or (kind[0] == "x" and bool(reading.layout.plane))


def _pick_set(reading: Reading, sets: list[list[Field]]) -> None:
    expected = reading.layout.expects("")

    def merit(fields: list[Field]) -> tuple[int, bool, bool, bool, bool]:
        one = fields[0]
        same_label = bool(expected.headed.label) and one.heading.frame.label == expected.headed.label
        same_side = bool(expected.side) and one.heading.side == expected.side
        agreement = one.heading.frame.agreement(expected.frame)
        return agreement, same_side, same_label, not one.unknown, not one.heading.is_qualified

    best = [fields for fields in sets if merit(fields) == max(map(merit, sets))]
    chosen = best[0]
    if len(best) > 1:
        choices = {str(fields[0].index + 1): fields for fields in best}
        labels = {key: _set_label(fields) for key, fields in choices.items()}
        chosen = choices[reading.inquiry.insist(f"set_{chosen[0].quantity}", Message("question.set"), labels)]
    dropped = [one for fields in sets if fields is not chosen for one in fields]
    heights = [one for one in reading.fields if SLOTS.get(one.quantity) == "third"]
    if len(heights) == len(sets) and len({one.quantity for one in heights}) == 1:  # each set has its own
        dropped += [one for one, fields in zip(heights, sets, strict=True) if fields is not chosen]
    for one in dropped:
        one.quantity = "other"


def _set_label(fields: list[Field]) -> Message:
    ordered = sorted(fields, key=lambda one: one.index)
    return Message("choice.columns_from", columns=titles_of(ordered), number=ordered[0].index + 1)
