"""Values as text for people, and as plain data for programs."""

from collections.abc import Sequence
from math import degrees, isfinite
from typing import Any

import numpy as np

from geocore.formats.angles import dms
from geocore.messages import Message, catalogue
from geocore.report.checks import Check
from geocore.report.model import Asked, Column, Figure, Report, Table, remedy_flags
from geocore.report.units import DMS, METRE, MixedUnits, Unit

UNDEFINED = "–"


def number_text(value: float | None, unit: Unit) -> str:
    if value is None or not isfinite(value):
        return "∞" if value == np.inf else UNDEFINED
    return dms(value, unit.digits) if unit.symbol == DMS.symbol else f"{value * unit.factor:z.{unit.digits}f}"


def length_text(metres: float) -> str:
    """A length for a sentence, with no more digits than it deserves."""
    size = abs(metres)
    if size >= 1000:
        return f"{metres / 1000:.1f} km"
    if size >= 1:
        return f"{metres:.2f} m"
    digits = 1 if size < 0.00995 else 0
    return f"{metres * 1000:z.{digits}f} mm"


def heading(column: Column, language: str) -> str:
    label = label_text(column.label or "", language)
    return f"{label} [{column.unit.symbol}]" if isinstance(column.unit, Unit) and column.unit.symbol else label


def shown_columns(table: Table) -> list[Column]:
    return [column for column in table.columns if column.label is not None]


def raw_cells(column: Column, rows: Sequence[int] | None = None) -> list[Any]:
    values = column.values
    if isinstance(values, np.ndarray):
        cells: list[Any] = (values if rows is None else values[list(rows)]).tolist()
        return cells
    if rows is None and isinstance(values, list | tuple):
        return list(values)
    return [values[row] for row in (range(len(values)) if rows is None else rows)]


def units(column: Column, rows: Sequence[int] | None = None) -> list[Unit]:
    """The unit of each cell of a numeric column."""
    rows = range(len(column.values)) if rows is None else rows
    if isinstance(column.unit, list | MixedUnits):
        return [column.unit[row] for row in rows]
    return [column.unit] * len(rows) if column.unit else []


def text_cells(column: Column, language: str, rows: Sequence[int] | None = None) -> list[str]:
    cells = raw_cells(column, rows)
    if column.unit:
        return list(map(number_text, cells, units(column, rows)))
    words = catalogue(language)
    if column.terms:
        return [words[column.terms + cell] if cell else "" for cell in cells]
    return [cell if type(cell) is str else _word(cell, language) for cell in cells]


def _word(value: Any, language: str) -> str:
    if isinstance(value, bool):
        return catalogue(language)["word.yes" if value else "word.no"]
    return value.text(language) if isinstance(value, Message) else UNDEFINED if value is None else str(value)


def figure_text(figure: Figure, language: str) -> str:
    if figure.unit is None or isinstance(figure.value, str | Message):
        return _word(figure.value, language)
    text = number_text(figure.value, figure.unit)
    return text if text == UNDEFINED or figure.unit is DMS else f"{text} {figure.unit.symbol}".strip()


def _plain(value: Any, unit: Unit | None) -> Any:
    if isinstance(value, Message):
        return value.key.rpartition(".")[2]
    if unit is None or value is None or isinstance(value, str):
        return value
    if not isfinite(value):
        return None
    return degrees(value) if unit.angle else float(value) if unit.digits else int(value)


def plain_cells(column: Column) -> list[Any]:
    """Metres and degrees at full precision, and None for what is undefined."""
    unit = column.unit
    if isinstance(column.values, np.ndarray) and (
        isinstance(unit, MixedUnits) or (isinstance(unit, Unit) and unit.digits)
    ):
        values = np.where(unit.angle, np.degrees(column.values), column.values)
        cells: list[Any] = np.where(np.isfinite(values), values, np.array(None)).tolist()
        return cells
    return list(map(_plain, raw_cells(column), units(column))) if column.unit else raw_cells(column)


def as_json(report: Report, language: str = "en") -> dict[str, Any]:
    tables = {}
    for table in report.tables:
        keyed = [column for column in table.columns if column.key]
        keys = [column.key for column in keyed]
        tables[table.key] = [dict(zip(keys, row, strict=True)) for row in zip(*map(plain_cells, keyed), strict=True)]
    summary = {figure.key: _plain(figure.value, figure.unit) for figure in report.summary}
    summary |= {"verdict": report.verdict.text(language), "assessment": report.assessment.value}
    if report.route:
        summary["route"] = route_text(report, language)
    tables["checks"] = [_check_row(check, language) for check in report.checks]
    tables["questions"] = [_question_row(asked, language) for asked in report.questions]
    return {"summary": summary, "tables": tables, "warnings": [one.text(language) for one in report.cautions]}


def route_text(report: Report, language: str) -> str:
    return " ".join(sentence.text(language) for sentence in report.route)


def label_text(label: Message | str, language: str) -> str:
    return label.text(language) if isinstance(label, Message) else label


def _check_row(check: Check, language: str) -> dict[str, Any]:
    figure, limit = (_plain(value, METRE) for value in (check.figure, check.limit))
    return {
        "name": check.name,
        "state": check.state.value,
        "text": check.text.text(language),
        "figure": figure,
        "limit": limit,
        "points": list(check.points),
        "flags": [remedy_flags(action) for action in check.actions],
    }


def _question_row(asked: Asked, language: str) -> dict[str, Any]:
    question = asked.question
    return {
        "input": asked.input,
        "question": question.key,
        "text": question.text.text(language),
        "open": question.is_open,
        "choice": question.answer or question.assumed,
        "flags": [flag for flag, _ in asked.flags()],
    }
