"""An input as a grid of cells for the page to edit, and the cell at which reading it fails."""

from typing import Any

from geocore.formats.files import split_lines
from geocore.formats.instruments.registry import recognise
from geocore.formats.limits import MOST_COLUMNS
from geocore.formats.questions import UnansweredError
from geocore.formats.tables.cells import find_separator
from geocore.formats.tables.layout import role_label
from geocore.formats.tables.pieces import cell_text, cut
from geocore.formats.tables.reading import Reading
from geocore.messages import GeocoreError
from geocore.tools.job import Job
from geocore.tools.preview import fault_of, read_input

_PAGE_LINES = 100


class _Grid:
    def __init__(self, text: str, reading: Reading | None) -> None:
        self.lines = split_lines(text)
        # The records of an instrument's file are no cells, and stay whole.
        self.reading = None if recognise(text) else reading
        if self.reading:
            self.separator = self.reading.sheet.separator
        else:
            self.separator = "\n" if recognise(text) else find_separator(self.lines[:200])
        self._rows = {line: row for row, line in enumerate(self.reading.sheet.lines)} if self.reading else {}

    def is_data(self, line: int) -> bool:
        return not self._rows or line in self._rows

    def pieces(self, line: int) -> list[str]:
        cells: list[str] = []
        if self.reading and line in self._rows:
            cells = [one.cells[self._rows[line]] for one in self.reading.fields]
        elif self.reading:
            cells = self.reading.sheet.header or []
        pieces = cut(self.lines[line - 1], self.separator, cells)
        return pieces if len(pieces) <= 2 * MOST_COLUMNS else [self.lines[line - 1]]

    def roles(self) -> list[str]:
        """Only where the reader's columns are the grid's own: it drops empty ones, and joins those of an angle."""
        if not self.reading:
            return []
        for line, row in list(self._rows.items())[:20]:
            cells = [one.cells[row] for one in self.reading.fields]
            if self.separator == " ":
                own = cut(self.lines[line - 1], " ", cells)[: len(cells)]
                fits = [bool(piece) for piece in own] == [bool(cell) for cell in cells]
            else:
                own = [*map(cell_text, self.pieces(line)), *[""] * len(cells)][: len(cells)]
                fits = own == cells
            if not fits:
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
    try:
        read_input(job, key)
    except UnansweredError:
        pass  # the form shows the question
    except GeocoreError as error:
        fault = (fault_of(error, key, language) if job.text(key) else None) or fault
    grid = _Grid(job.state["inputs"][key]["text"], job.readings.get(key))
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
        "roles": [role_label(role).text(language) for role in grid.roles()],
        "rows": rows,
        "count": count,
        "offset": offset,
        "pageLines": _PAGE_LINES,
        "fault": fault and fault | {"cell": grid.cell(fault)},
    }
