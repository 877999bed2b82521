"""What a table says of its own coordinate system and epoch, against what the options say."""

from dataclasses import replace

import numpy as np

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
    for one in reading.holding("system"):
        prefixes = (one.prefix,) if one.prefix else reading.layout.prefixes
        for cell in list(dict.fromkeys(one.cells))[:20]:
            code = f"epsg {cell}" if "epsg" in plain(one.title) and cell.isdigit() else plain(cell)
            if stated := take_frame(code)[0]:
                one.consulted = True
                where = Message("where.cell", column=one.title, line=reading.sheet.lines[one.cells.index(cell)])
                _compare_statement(reading, f"column_{one.index + 1}", where, stated, prefixes)


def compare_titles(reading: Reading) -> None:
    """A title may speak of the whole job and not of this list, so it raises a question and refuses nothing."""
    stated = take_frame(plain(" ; ".join(reading.sheet.titles)))[0]
    prefixes = [prefix for prefix in reading.layout.prefixes if _coordinates(reading, prefix)]
    if not (stated and prefixes) or any(reading.frames.get(prefix) for prefix in prefixes):
        return
    if prefixes == [""]:
        reading.frames[""] = replace(stated, label=reading.frames.get("", Frame()).label)
    agreement, prefix = max(
        (_relevant(stated, _coordinates(reading, prefix)).agreement(reading.layout.expects(prefix).frame), prefix)
        for prefix in prefixes
    )
    if agreement < Agreement.SILENT:
        facts = {"stated": stated.name, "expected": reading.layout.expects(prefix).frame.name}
        reading.inquiry.confirm("title", Message("question.system_unsure", where=Message("where.title"), **facts))


def take_epoch_from_headings(reading: Reading) -> None:
    """As in "X (2005.0)"."""
    if "epoch" not in reading.layout.roles or "epoch" in reading.layout.idle or reading.playing("epoch"):
        return
    for one in _coordinates(reading, "")[:1]:
        if one.heading.year:
            reading.extra["epoch"] = np.full(len(one.cells), one.heading.year)
            reading.notes.append(Message("note.epoch_from_heading", column=one.title, epoch=one.heading.year))
