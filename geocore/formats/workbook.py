"""Reading and writing .xlsx workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from geocore.formats.limits import MOST_COLUMNS, MOST_ROWS
from geocore.messages import GeocoreError, Message

MOST_UNPACKED = 200_000_000


def read_workbook(data: bytes) -> tuple[str, list[Message]]:
    """The first visible sheet that has cells, as tab-separated text with the sheet's row numbers."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED:
                raise GeocoreError("error.workbook_size", limit=MOST_UNPACKED // 1_000_000)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            for sheet in sheets:
                if (text := _sheet_text(sheet)).strip():
                    return text, [Message("note.sheet", name=sheet.title, count=len(sheets))] * (len(sheets) > 1)
    except (GeocoreError, ImportError, MemoryError):
        raise
    except Exception:  # a damaged archive fails in zipfile, zlib, the XML parser or openpyxl, each in its own way
        raise GeocoreError("error.workbook") from None
    raise GeocoreError("error.empty")


def _sheet_text(sheet: Any) -> str:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut rows off
    lines: list[str] = []
    for row in sheet.iter_rows():
        if len(lines) > MOST_ROWS:
            raise GeocoreError("error.too_many_rows", limit=MOST_ROWS)
        lines.append("\t".join(map(_cell_text, row[: MOST_COLUMNS + 1])))
    return "\n".join(lines) + "\n"


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int) and re.fullmatch("0{2,20}", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # a point number shown as 007
    text = " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text


def write_workbook(sheets: Iterable[tuple[str, Sequence[str], Sequence[int | None], Iterable[Sequence[Any]]]]) -> bytes:
    """Each sheet is its title, its headings, each column's decimals, and its rows."""
    book = openpyxl.Workbook(write_only=True)
    for title, headings, decimals, rows in sheets:
        sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", title)[:31])
        sheet.freeze_panes = "A2"
        for column, heading in enumerate(headings, 1):
            sheet.column_dimensions[get_column_letter(column)].width = max(14, len(heading) + 3)
        cells = [_cell(sheet, heading, None) for heading in headings]
        for cell in cells:
            cell.font = Font(bold=True)
        sheet.append(cells)
        for row in rows:
            sheet.append([_cell(sheet, value, digits) for value, digits in zip(row, decimals, strict=True)])
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _cell(sheet: Any, value: Any, decimals: int | None) -> Any:
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", value))
        cell.data_type = "s"  # text that begins with "=" would otherwise be stored as a formula
        return cell
    cell = WriteOnlyCell(sheet, value)
    if decimals:
        cell.number_format = "0." + "0" * decimals
    return cell
