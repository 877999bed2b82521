"""A report as text for the terminal."""

import re

from geocore.messages import catalogue
from geocore.report.cells import heading, label_text, shown_columns, text_cells
from geocore.report.checks import Check
from geocore.report.model import Asked, Report, Table, remedy_flags
from geocore.report.view import report_view


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return re.sub("[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def report_text(report: Report, language: str) -> str:
    view, words = report_view(report, language, page_rows=1), catalogue(language)
    figures = view["summary"] + view["texts"]
    width = max((len(figure["label"]) for figure in figures), default=0)
    blocks = [
        "\n".join(filter(None, (view["verdict"], view["route"]))),
        "\n".join(_check_text(check, language) for check in report.checks),
        *(question_text(asked, language) for asked in report.questions if asked.question.answer is None),
        "\n".join(f"{words['report.warning']}: {warning}" for warning in view["warnings"]),
        "\n".join(f"{figure['label']:<{width}}  {figure['text']}" for figure in figures),
        *(_table_text(table, language) for table in report.tables if len(table)),
        "\n".join(view["leftOut"] + view["notes"]),
    ]
    return printable("\n\n".join(filter(None, blocks))) + "\n"


def _check_text(check: Check, language: str) -> str:
    line = f"[{catalogue(language)[f'state.{check.state}']}] {check.title.text(language)}: {check.text.text(language)}"
    return "\n".join([line, *(f"  {remedy_flags(one)}  ({one.label.text(language)})" for one in check.actions)])


def answers_text(asked: Asked, language: str) -> str:
    return "\n".join(f"  {flag}  ({label_text(label, language)})" for flag, label in asked.flags())


def question_text(asked: Asked, language: str) -> str:
    kind = catalogue(language)["report.offer" if asked.question.offer else "report.question"]
    return f"{kind}: {asked.statement.text(language)}\n{answers_text(asked, language)}"


def _table_text(table: Table, language: str) -> str:
    columns = []
    for column in shown_columns(table):
        cells = [heading(column, language), *text_cells(column, language)]
        width, pad = min(max(map(len, cells)), 60), str.rjust if column.unit else str.ljust
        columns.append([pad(cell, width) for cell in cells])
    lines = [catalogue(language)[f"table.{table.topic}"], *([table.caption.text(language)] if table.caption else [])]
    return "\n".join(lines + ["  ".join(row).rstrip() for row in zip(*columns, strict=True)])
