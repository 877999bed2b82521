"""A report's tables as CSV, spreadsheet text, workbooks and Netcad point files."""

from collections.abc import Iterator
from math import isfinite
from typing import Any

import numpy as np

from geocore.arrays import pick
from geocore.formats.units import FEET, SYMBOLS
from geocore.formats.writers import as_text_cell, delimited, netcad, netcad_tail
from geocore.messages import GeocoreError, Message, catalogue
from geocore.report.cells import (
    UNDEFINED,
    figure_text,
    heading,
    plain_cells,
    raw_cells,
    shown_columns,
    text_cells,
    units,
)
from geocore.report.model import MAP_KINDS, Column, Handover, Report, Table
from geocore.report.units import DMS, Unit


def table_text(table: Table, language: str, decimal: str, separator: str) -> str:
    def cells(column: Column) -> list[str]:
        texts = text_cells(column, language)
        if not column.unit:
            return list(map(as_text_cell, texts))
        return ["" if text == UNDEFINED else text.replace(".", decimal) for text in texts]

    columns = shown_columns(table)
    return delimited(
        [[heading(column, language) for column in columns], *zip(*map(cells, columns), strict=True)], separator
    )


def export_file(report: Report, kind: str, key: str, language: str, decimal: str) -> bytes:
    """A file of the `kind` named by its extension. With no `key` of a table or a layer, it holds the main result."""
    if kind in MAP_KINDS:
        from geocore.report.layers import layer_file

        return layer_file(report, key, kind)
    kinds, keys = ["csv", "xlsx", "ncn", *MAP_KINDS, *report.exports], [table.key for table in report.tables]
    if report.grid:
        keys.append("grid")
    for value, choices in ((kind, kinds), (key or keys[0], keys)):
        if value not in choices:
            raise GeocoreError("error.choice", value=value, choices=choices)
    if kind == "xlsx":
        return _workbook(report, language)
    if kind in report.exports:
        return report.exports[kind].write()
    table = _exported(report, key)
    if kind == "ncn":
        return _netcad(table)
    # Without a byte-order mark, Excel misreads Turkish letters.
    return table_text(table, language, decimal, ";" if decimal == "," else ",").encode("utf-8-sig")


def _exported(report: Report, key: str) -> Table:
    if key == "grid" and report.grid:
        return report.grid()
    return next((one for one in report.tables if one.key == (key or report.main_table)), report.tables[0])


def export_cautions(report: Report, kind: str, key: str) -> list[Message]:
    """What the taker of that file should know."""
    if kind in MAP_KINDS:
        from geocore.report.layers import layer_cautions

        return report.export_cautions + layer_cautions(report, key, kind)
    if kind == "ncn":
        return report.export_cautions + _zero_heights(_exported(report, key))
    return report.export_cautions + report.exports[kind].cautions() if kind in report.exports else []


def _zero_heights(table: Table) -> list[Message]:
    """Among real heights, the zeros that NCN has for none would pass for heights."""
    heights, names = table.find("orthometric") or table.find("height"), table.find("id")
    if not (heights and names and (blank := np.isnan(np.asarray(heights.values, dtype=float))).any()):
        return []
    return [Message("warning.netcad_zero", names=pick(raw_cells(names), blank))]


def _netcad(table: Table) -> bytes:
    """The height, in the grid's unit, is the orthometric one where the table has both, and zero where it has none."""
    found = {column.key: raw_cells(column) for column in table.columns if column.key}
    if not found.keys() >= {"id", "east", "north"}:
        raise GeocoreError("error.netcad")
    heights = found.get("orthometric") or found.get("height") or [0.0] * len(table)
    blank = [""] * len(table)
    coded = map(netcad_tail, found.get("code", blank), found.get("description", blank))
    tails = [own or made for own, made in zip(table.tails or blank, coded, strict=True)]
    plane, unit = np.column_stack([found["east"], found["north"]]), units(table.pick("east")[0], [0])[0]
    if np.isnan(plane).any():
        raise GeocoreError("error.netcad_blank", names=pick(found["id"], np.isnan(plane).any(axis=1)))
    if unit.symbol not in [SYMBOLS[one] for one in ("m", *FEET) if one in SYMBOLS]:
        raise GeocoreError("error.netcad_unit")
    return netcad(found["id"], np.column_stack([plane, np.nan_to_num(heights)]) * unit.factor, tails)


def _workbook(report: Report, language: str) -> bytes:
    from geocore.formats.workbook import write_workbook

    words = catalogue(language)
    summary = [(words[f"figure.{one.topic or one.key}"], figure_text(one, language)) for one in report.summary]
    summary += [(words["report.route"], sentence.text(language)) for sentence in report.route]
    for check in report.checks:
        summary.append((f"{check.title.text(language)}: {words[f'state.{check.state}']}", check.text.text(language)))
    summary += [
        (words["report.warning"], message.text(language)) for message in report.open_questions + report.warnings
    ]

    def sheets() -> Iterator[Any]:
        yield words["report.summary"], [words["report.verdict"], report.verdict.text(language)], [None, None], summary
        for table in filter(len, report.tables):
            columns = shown_columns(table)
            digits = [column.unit.digits if isinstance(column.unit, Unit) else None for column in columns]
            rows = zip(*(_workbook_cells(column, language) for column in columns), strict=True)
            yield words[f"table.{table.topic}"], [heading(column, language) for column in columns], digits, rows

    return write_workbook(sheets())


def _workbook_cells(column: Column, language: str) -> list[Any]:
    if not column.unit or any(unit.symbol == DMS.symbol for unit in set(units(column))):
        return text_cells(column, language)
    pairs = zip(raw_cells(column), units(column), strict=True)
    return [value * unit.factor if value is not None and isfinite(value) else None for value, unit in pairs]


def handover_text(report: Report, handover: Handover) -> str:
    """Tab-separated, with more digits than any result shows. Metres are marked, since a system may be in feet."""
    table, columns = report.table(handover.table), {}
    for key, title in (handover.columns | {"code": "code", "description": "description"}).items():
        if column := table.find(key):
            digits = 12 if isinstance(column.unit, Unit) and column.unit.angle else 6
            cells = [0] * len(table) if key in handover.zeros else plain_cells(column)
            if column.unit and "(" not in title:
                title += " (m)"
            columns[title] = ["" if cell is None else f"{cell:z.{digits}f}" for cell in cells] if column.unit else cells
    needed = [list(columns).index(f"{handover.columns[key]} (m)") for key in handover.needs]
    rows = [row for row in zip(*columns.values(), strict=True) if all(row[at] for at in needed)]
    return delimited([list(columns), *rows], "\t").replace("\r\n", "\n")
