"""A report in one language, as the plain data that the page and the printed report lay out."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

from geocore.formats.questions import Remedy
from geocore.messages import Message, catalogue
from geocore.report.cells import figure_text, heading, label_text, route_text, shown_columns, text_cells
from geocore.report.checks import Check
from geocore.report.model import MAP_KINDS, Asked, Chart, Column, Report, Table, Toggle

PAGE_ROWS = 50
_TEXTS = ("proj", "proj_inverse")  # summary entries that are long texts
_FOLD = str.maketrans("İIı", "iii")


def report_view(report: Report, language: str, page_rows: int = PAGE_ROWS) -> dict[str, Any]:
    """Each table brings only its first `page_rows`."""
    words = catalogue(language)
    figures = [
        {
            "key": figure.key,
            "label": words[f"figure.{figure.topic or figure.key}"],
            "about": words[f"about.{figure.topic or figure.key}"],
            "text": figure_text(figure, language),
        }
        for figure in report.summary
        if figure.value is not None or figure.key not in _TEXTS
    ]
    return {
        "verdict": report.verdict.text(language),
        "assessment": report.assessment.value,
        "checks": [_check_view(check, language) for check in report.checks],
        "route": route_text(report, language),
        "questions": [question_view(asked, language) for asked in report.questions],
        "answer": [{"label": heading(one, language), "text": text_cells(one, language)[0]} for one in report.answer],
        "summary": [figure for figure in figures if figure["key"] not in _TEXTS],
        "texts": [figure for figure in figures if figure["key"] in _TEXTS],
        "warnings": [message.text(language) for message in report.warnings],
        "notes": [message.text(language) for message in report.notes],
        "leftOut": [message.text(language) for message in report.left_out],
        "tables": [table_view(table, language, page_rows) for table in report.tables if len(table)],
    }


def remedy_views(remedies: Sequence[Remedy], language: str) -> list[dict[str, Any]]:
    return [{"label": one.label.text(language), "options": one.options} for one in remedies]


def _check_view(check: Check, language: str) -> dict[str, Any]:
    return {
        "name": check.name,
        "state": check.state.value,
        "title": check.title.text(language),
        "text": check.text.text(language),
        "actions": remedy_views(check.actions, language),
    }


def question_view(asked: Asked, language: str) -> dict[str, Any]:
    question = asked.question
    return {
        "input": asked.input,
        "label": asked.label.text(language),
        "key": question.key,
        "text": question.text.text(language),
        "open": question.is_open,
        "assumed": question.assumed,
        "answer": question.answer,
        "choices": [[key, label_text(label, language)] for key, label in question.choices.items()],
        "remedies": remedy_views(question.remedies, language),
    }


def _export_kinds(table: Table) -> list[str]:
    """Beside those that every table has."""
    kinds = ["ncn"] if table.find("east") and table.find("north") else []
    if table.places:
        kinds += MAP_KINDS
    return kinds


def table_view(table: Table, language: str, page_rows: int | None = None) -> dict[str, Any]:
    words = catalogue(language)
    return {
        "key": table.key,
        "title": words[f"table.{table.topic}"],
        "about": words[f"about.{table.topic}"],
        "caption": table.caption and table.caption.text(language),
        "folded": table.folded,
        "columns": [_column_view(one, language) for one in shown_columns(table)],
        "toggle": table.toggle and _toggle_view(table.toggle, language),
        "exports": _export_kinds(table),
        "count": len(table),
        "flagged": 0 if table.flagged is None else int(table.flagged.sum()),
        "rows": rows_view(table, language, range(len(table))[:page_rows]),
    }


def _column_view(column: Column, language: str) -> dict[str, Any]:
    view = {"label": heading(column, language), "numeric": bool(column.unit)}
    return view | {"option": column.edit.option} if column.edit else view


def _toggle_view(toggle: Toggle, language: str) -> dict[str, Any]:
    label = toggle.label.text(language)
    return {"label": label, "off": toggle.off_option, "on": toggle.on_option}


def rows_view(table: Table, language: str, rows: Sequence[int]) -> list[dict[str, Any]]:
    cells = zip(*(text_cells(column, language, rows) for column in shown_columns(table)), strict=True)
    views, edits = [], {at: one.edit for at, one in enumerate(shown_columns(table)) if one.edit}
    for row, texts in zip(rows, cells, strict=True):
        view: dict[str, Any] = {"cells": texts, "flagged": table.flagged is not None and bool(table.flagged[row])}
        if mark := _mark(table, row):
            view["mark"] = mark
        if toggle := table.toggle:
            view |= {"key": toggle.keys[row], "checked": bool(toggle.checked[row]), "locked": bool(toggle.locked[row])}
        if edits:
            view["edits"] = {at: edit.keys(row) for at, edit in edits.items()}
        views.append(view)
    return views


def _mark(table: Table, row: int) -> str | None:
    """What the charts call the row; they escape every name."""
    column = table.find("id")
    names = table.marks or (column.values if column else None)
    return None if names is None else escape(str(names[row]), quote=False)


def place_of(table: Table, rows: Sequence[int], mark: str) -> int | None:
    """Where among these rows the first with this mark stands."""
    return next((at for at, row in enumerate(rows) if _mark(table, row) == mark), None)


def select_rows(
    table: Table, language: str, search: str, only_flagged: bool, sort: int | None, descending: bool
) -> list[int]:
    """The rows that match, in the order asked for. Undefined numbers come last."""
    columns, rows = shown_columns(table), np.arange(len(table))
    if only_flagged and table.flagged is not None:
        rows = rows[table.flagged]
    if needle := search.strip().translate(_FOLD).lower():
        texts = zip(
            *(text_cells(column, language, rows.tolist()) for column in columns if not column.unit), strict=True
        )
        rows = rows[np.array([needle in " ".join(cells).translate(_FOLD).lower() for cells in texts], dtype=bool)]
    if sort is None:
        return rows.tolist()
    if columns[sort].unit:
        values = np.asarray(columns[sort].values, dtype=float)[rows]
        return rows[np.argsort(-values if descending else values, kind="stable")].tolist()
    # Shorter first puts AN2 before AN10.
    keys = [(len(text), text) for text in text_cells(columns[sort], language, rows.tolist())]
    return rows[sorted(range(len(rows)), key=keys.__getitem__, reverse=descending)].tolist()


def chart_view(chart: Chart, language: str) -> dict[str, Any]:
    words = catalogue(language)
    return {
        "key": chart.topic,
        "title": words[f"chart.{chart.topic}"],
        "about": words[f"about.{chart.topic}"],
        "large": chart.large,
        "figure": _worded(chart.build(), language),
    }


def _worded(item: Any, language: str) -> Any:
    if isinstance(item, dict):
        return {key: _worded(value, language) for key, value in item.items()}
    if isinstance(item, list):
        return [value if type(value) is str else _worded(value, language) for value in item]
    if isinstance(item, np.ndarray):
        return np.where(np.isfinite(item), item.round(9), np.array(None)).tolist()
    return item.text(language) if isinstance(item, Message) else item.item() if isinstance(item, np.generic) else item
