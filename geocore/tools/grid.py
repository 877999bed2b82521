"""An input as a grid of cells for the page to edit, and the cell at which reading it fails."""

from typing import Any

from geocore.formats.files import split_lines
from geocore.formats.instruments.registry import recognise
from geocore.formats.joined import is_joined
from geocore.formats.limits import MOST_COLUMNS
from geocore.formats.questions import UnansweredError
from geocore.formats.tables.cells import find_separator
from geocore.formats.tables.layout import role_label
from geocore.formats.tables.pieces import cell_text, cut, same_cells, with_tabs
from geocore.formats.tables.reading import Reading
from geocore.messages import GeocoreError
from geocore.tools.job import Job
from geocore.tools.preview import fault_of, read_input

_PAGE_LINES = 100
_WHOLE = "\n"  # the separator of lines that are not cut


def _read(job: Job, key: str) -> GeocoreError | None:
    try:
        read_input(job, key)
    except UnansweredError:
        pass  # the form shows the question
    except GeocoreError as error:
        return error
    return None


def _tabbed(job: Job, key: str) -> tuple[str, Reading] | None:
    """Between blanks, a cell's column may follow from its place in the line, which any edit would change.

    So such a text is edited with tabs, provided that the reader then finds the very same cells.
    """
    old, given = job.readings[key].sheet, job.state["inputs"][key]
    lines, rows = split_lines(given["text"]), dict(zip(old.lines, zip(*old.columns, strict=True), strict=True))
    text = "\n".join(with_tabs(line, rows.get(number) or old.header or [line]) for number, line in enumerate(lines, 1))
    other = Job(job.tool, job.state | {"inputs": job.state["inputs"] | {key: given | {"text": text}}})
    _read(other, key)
    if not (reading := other.readings.get(key)):
        return None
    new = reading.sheet
    outlines = [(sheet.header, sheet.lines, sheet.tails, len(sheet.columns)) for sheet in (old, new)]
    is_same = new.separator == "\t" and outlines[0] == outlines[1] and all(map(same_cells, old.columns, new.columns))
    return (text, reading) if is_same else None


class _Grid:
    """Lines whose cells are not known stay whole, like the records of an instrument's file."""

    def __init__(self, job: Job, key: str) -> None:
        self.text, self.reading, self.separator = job.state["inputs"][key]["text"], job.readings.get(key), _WHOLE
        if recognise(self.text) or is_joined(self.text):
            self.reading = None
        elif not self.reading:
            self.separator = find_separator(split_lines(self.text)[:200]).replace(" ", _WHOLE) if self.text else "\t"
        elif self.reading.sheet.separator != " ":
            self.separator = self.reading.sheet.separator
        elif tabbed := _tabbed(job, key):
            (self.text, self.reading), self.separator = tabbed, "\t"
        else:
            self.reading = None
        self.lines = split_lines(self.text)
        self._rows = {line: row for row, line in enumerate(self.reading.sheet.lines)} if self.reading else {}

    def is_data(self, line: int) -> bool:
        return not self._rows or line in self._rows

    def pieces(self, line: int) -> list[str]:
        pieces = cut(self.lines[line - 1], self.separator)
        return pieces if len(pieces) <= 2 * MOST_COLUMNS else [self.lines[line - 1]]

    def roles(self) -> list[str]:
        """Only where the reader's columns are the grid's own: it drops empty ones, and joins those of an angle."""
        if not self.reading:
            return []
        for line, row in list(self._rows.items())[:20]:
            cells = [column[row] for column in self.reading.sheet.columns]
            if not same_cells([*self.pieces(line), *[""] * len(cells)][: len(cells)], cells):
                return []
        return self.reading.roles

    def cell(self, fault: dict[str, Any]) -> int | None:
        """None if the fault is the whole line's."""
        texts = [cell_text(piece)[:40] for piece in self.pieces(fault["line"])]
        fields = self.reading.fields if self.reading and self.roles() else []
        named = [
            one.index for one in fields if fault["column"] in (one.title, one.role and role_label(one.role).text())
        ]
        holding = [at for at, text in enumerate(texts) if text and text == fault["value"]]
        return next((at for at in (*(at for at in named if at in holding), *holding, *named)), None)


def grid_view(job: Job, key: str, offset: int | None, fault: dict[str, Any] | None, language: str) -> dict[str, Any]:
    """A page of lines from `offset`, or else the one with the fault. A given `fault` was found in computing."""
    if (error := _read(job, key)) and job.text(key):
        fault = fault_of(error, key, language) or fault
    grid = _Grid(job, key)
    count = len(grid.lines) - (grid.lines[-1] == "")
    if fault and not fault["line"] <= count:
        fault = None
    if offset is None:
        offset = (fault["line"] - 1) // _PAGE_LINES * _PAGE_LINES if fault else 0
    lines = range(offset + 1, min(offset + _PAGE_LINES, count) + 1)
    cuts = {line: grid.pieces(line) for line in lines}
    rows = [
        {"line": line, "pieces": pieces, "cells": list(map(cell_text, pieces)), "data": grid.is_data(line)}
        for line, pieces in cuts.items()
    ]
    return {
        "separator": grid.separator,
        "tabbed": None if grid.text is job.state["inputs"][key]["text"] else grid.text,
        "roles": [role_label(role).text(language) for role in grid.roles()],
        "rows": rows,
        "count": count,
        "offset": offset,
        "pageLines": _PAGE_LINES,
        "fault": fault and fault | {"cell": grid.cell(fault)},
    }
