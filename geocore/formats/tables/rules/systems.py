"""What a table says of its own coordinate system, against what the options say."""

import re
from dataclasses import replace

from geocore.formats.tables.frames import Agreement, Frame, take_frame
from geocore.formats.tables.headings import plain
from geocore.formats.tables.layout import Expected
from geocore.formats.tables.reading import Field, Reading
from geocore.messages import GeocoreError, Message


def _coordinates(reading: Reading, prefix: str) -> list[Field]:
    return [one for one in reading.playing("east|north|lat|lon|x|y") if one.prefix == prefix]


def _relevant(frame: Frame, coordinates: list[Field]) -> Frame:
    """A zone says nothing about latitude and longitude."""
    return frame if any(one.taken_as == "east" for one in coordinates) else frame.without_zone()


def _compare(reading: Reading, key: str, where: Message, stated: Frame, expected: Expected) -> None:
    agreement = stated.agreement(expected.frame)
    if agreement >= Agreement.SILENT:
        return
    facts = {"where": where, "stated": stated.name, "expected": expected.frame.name}
    suits_opposite = stated.agreement(expected.opposite) == Agreement.SAME
    if suits_opposite and expected.side:
        raise GeocoreError("error.other_side", **facts)
    if agreement == Agreement.UNSURE:
        reading.inquiry.confirm(key, Message("question.system_unsure", **facts))
    else:
        choices = {"ignore": Message("choice.system_stands", system=expected.frame.name)}
        reading.inquiry.insist(key, Message("question.system_differs", **facts), choices)


def compare_headings(reading: Reading) -> None:
    for prefix in reading.layout.prefixes:
        expected, coordinates = reading.layout.expects(prefix), _coordinates(reading, prefix)
        for one in coordinates:
            if one.heading.is_qualified:
                reading.frames.setdefault(prefix, one.heading.frame)
            where = Message("where.heading", column=one.title)
            _compare(reading, f"{prefix}system", where, _relevant(one.heading.frame, coordinates), expected)
        if coordinates and not reading.assigned:
            _compare_side(reading, coordinates[0], expected)


def _compare_side(reading: Reading, one: Field, expected: Expected) -> None:
    """A list that is headed like the other side of the transformation."""
    label = one.heading.frame.label
    by_label = bool(label) and expected.headed.label != label == expected.opposite.label
    by_word = one.heading.side not in (None, expected.side) and "one" not in one.heading.tags
    if expected.side and (by_label or by_word):
        text = Message("question.other_side", column=one.title, side=Message(f"word.{expected.side}"))
        reading.inquiry.confirm("side", text)


def _compare_statement(reading: Reading, key: str, where: Message, stated: Frame, prefixes: tuple[str, ...]) -> None:
    """A statement about a whole table of common points need suit only one of its sides."""
    frames = {prefix: _relevant(stated, _coordinates(reading, prefix)) for prefix in prefixes}
    prefix = max(prefixes, key=lambda one: frames[one].agreement(reading.layout.expects(one).frame))
    if _coordinates(reading, prefix):
        _compare(reading, key, where, frames[prefix], reading.layout.expects(prefix))
    if len(prefixes) == 1 and not reading.frames.get(prefix):
        reading.frames[prefix] = replace(frames[prefix], label=reading.frames.get(prefix, Frame()).label)


def compare_columns(reading: Reading) -> None:
    """Also any other column whose cells are nothing but the name of a system."""
    for one in reading.fields:
        if one.role not in ("", "code", "description") or (one.quantity != "system" and one.numeric):
            continue
        prefixes = (one.prefix,) if one.prefix else reading.layout.prefixes
        cells = list(dict.fromkeys(one.cells))
        for cell in cells[:20] if one.quantity == "system" or len(cells) == 1 else ():
            stated, rest = take_frame(f"epsg {cell}" if re.fullmatch(r"\d{4,5}", cell) else plain(cell))
            if stated and (one.quantity == "system" or not re.search(r"[a-z]{2}", rest)):
                one.consulted = True
                where = Message("where.cell", column=one.title, line=reading.sheet.lines[one.cells.index(cell)])
                _compare_statement(reading, f"column_{one.index + 1}", where, stated, prefixes)


def compare_titles(reading: Reading) -> None:
    """A title may speak of the whole job and not of this list, so it raises a question and refuses nothing."""
    prefixes = [prefix for prefix in reading.layout.prefixes if _coordinates(reading, prefix)]
    headed = [reading.frames.get(prefix, Frame()) for prefix in prefixes]
    for title in reading.sheet.titles if prefixes else ():
        stated = take_frame(plain(title))[0]
        if any(frame.datums for frame in headed):  # the headings count first
            stated = replace(stated, datums=())
        if not stated or any(frame.meridian is not None for frame in headed):
            continue
        if prefixes == [""] and not reading.frames.get(""):
            reading.frames[""] = replace(stated, label=headed[0].label)
        agreement, prefix = max(
            (_relevant(stated, _coordinates(reading, prefix)).agreement(reading.layout.expects(prefix).frame), prefix)
            for prefix in prefixes
        )
        if agreement < Agreement.SILENT:
            facts = {"stated": stated.name, "expected": reading.layout.expects(prefix).frame.name}
            reading.inquiry.confirm("title", Message("question.system_unsure", where=Message("where.title"), **facts))
