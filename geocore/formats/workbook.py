"""Reading and writing .xlsx workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from math import radians
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from geocore.formats.angles import dms
from geocore.formats.limits import MOST_COLUMNS, MOST_ROWS
from geocore.formats.marks import FORMULA_MARK, HIDDEN_MARK
from geocore.messages import GeocoreError, Message

MOST_UNPACKED = 200_000_000
_USUAL_NAME = re.compile(r"(?:Sheet|Sayfa|Tabelle|Feuil|Hoja) ?\d*")
_SHOWN_UNIT = re.compile(r'"\s*((?:us ?)?ft|feet|mm|cm|km|gon)\s*"', re.IGNORECASE)
_NOT_PLAIN = re.compile(rb'hidden="(?:1|true)"|(?:</f>|<f\b[^>]*/>)\s*(?:<v ?/>|<v></v>|</c>)')


def read_workbook(data: bytes) -> tuple[str, list[Message]]:
    """The first visible sheet that has cells, as tab-separated text with the sheet's row numbers."""
    try:
        plain = _is_plain(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            # Only the slow way of loading tells which rows are hidden, and formulas need a load of their own.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=plain, data_only=True)
            formulas = None if plain else openpyxl.load_workbook(io.BytesIO(data))
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            for sheet in sheets:
                if (text := _sheet_text(sheet, formulas and formulas[sheet.title])).strip():
                    if not _USUAL_NAME.fullmatch(sheet.title):  # it may name a datum or a zone
                        text += f"# {sheet.title}\n"
                    return text, _remarks(sheet, len(sheets), plain)
    except (GeocoreError, ImportError, MemoryError):
        raise
    except Exception:  # a damaged archive fails in zipfile, zlib, the XML parser or openpyxl, each in its own way
        raise GeocoreError("error.workbook") from None
    raise GeocoreError("error.empty")


def _is_plain(data: bytes) -> bool:
    """Whether nothing is hidden, and every formula has its value."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED:
            raise GeocoreError("error.workbook_size", limit=MOST_UNPACKED // 1_000_000)
        return not any(_NOT_PLAIN.search(archive.read(name)) for name in archive.namelist() if "worksheets/" in name)


def _remarks(sheet: Any, sheets: int, plain: bool) -> list[Message]:
    remarks = []
    if sheets > 1:
        remarks.append(Message("note.sheet", name=sheet.title, count=sheets))
    if not plain and (hidden := [letter for letter, one in sheet.column_dimensions.items() if one.hidden]):
        remarks.append(Message("note.hidden_columns", columns=hidden))
    return remarks


def _sheet_text(sheet: Any, formulas: Any) -> str:
    if formulas is None:
        sheet.reset_dimensions()  # some programs record a wrong size, which would cut rows off
    elif sheet.max_row > MOST_ROWS:
        raise GeocoreError("error.too_many_rows", limit=MOST_ROWS)
    lines: list[str] = []
    for number, row in enumerate(sheet.iter_rows(max_col=formulas and min(sheet.max_column, MOST_COLUMNS + 1)), 1):
        if len(lines) > MOST_ROWS:
            raise GeocoreError("error.too_many_rows", limit=MOST_ROWS)
        line = "\t".join(_cell_text(cell, formulas) for cell in row[: MOST_COLUMNS + 1])
        hidden = formulas is not None and sheet.row_dimensions[number].hidden and line.strip()
        lines.append(line + HIDDEN_MARK if hidden else line)
    return "\n".join(lines) + "\n"


def _cell_text(cell: Any, formulas: Any) -> str:
    value = cell.value
    if value is None:
        # A formula that gave empty text has the type of text.
        uncomputed = formulas is not None and cell.data_type == "n" and formulas[cell.coordinate].data_type == "f"
        return FORMULA_MARK + cell.coordinate if uncomputed else ""
    if isinstance(value, timedelta) or (isinstance(value, time) and re.search("[°º]", cell.number_format)):
        return _angle_text(value)
    if isinstance(value, int) and re.fullmatch("0{2,20}", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # a point number shown as 007
    text = " ".join(str(value).split())
    if isinstance(value, int | float):
        if unit := _SHOWN_UNIT.search(cell.number_format or ""):
            return f"{text} {unit[1]}"  # which the number reader refuses, so that the unit gets into the heading
        if re.fullmatch(r"0\.0{1,3}", cell.number_format or "") and re.fullmatch(r"\d+\.\d+", text):
            return text.ljust(text.index(".") + len(cell.number_format) - 1, "0")  # a point shown as 1.10
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text


def _angle_text(value: timedelta | time) -> str:
    """Spreadsheets show degrees, minutes and seconds by keeping them as hours, minutes and seconds."""
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    return dms(radians(value.total_seconds() / 3600), 3)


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
