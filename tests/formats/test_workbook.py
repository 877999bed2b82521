import io
import zipfile

import openpyxl

from geocore.formats import workbook
from geocore.formats.files import decode
from tests.support import asked, example, refused, rows, run


def saved(book):
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def test_a_workbook_gives_the_same_result_as_its_text():
    book, table = openpyxl.Workbook(), rows(example("idil_common_points"))
    for row in (["Ortak noktalar"], [], list(table[0])):
        book.active.append(row)
    for name, *values in map(dict.values, table):
        book.active.append([name, *map(float, values)])
    book.create_sheet("Notlar")
    opened = decode(saved(book))
    assert run("transform", common=opened.text) == run("transform", common=example("idil_common_points"))
    assert "2 sheets" in opened.notes[0].text()


def test_a_number_shown_as_007_keeps_its_zeros():
    book = openpyxl.Workbook()
    book.active.append([7, 1.5])
    book.active["A1"].number_format = "000"
    assert decode(saved(book)).text == "007\t1.5\n"


def test_what_only_the_workbook_shows():
    book = openpyxl.Workbook()
    book.active.title = "ED50 DOM 30"
    book.active.append([1.1, 451000.5, 4203100.5])
    book.active["A1"].number_format = "0.00"
    result = run("convert", points=decode(saved(book)).text, from_="TUREF/TM33", to="TUREF/TM33")
    assert (result["points"][0]["id"], list(asked(result))) == ("1.10", ["title"])
    book.active["B1"].number_format = '0.00" ft"'
    with refused("451000.5 ft"):
        run("convert", points=decode(saved(book)).text, from_="TUREF/TM33", to="TUREF/TM33")


def test_what_is_no_usable_workbook(monkeypatch):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("sheet.xml", bytes(2_000_000))
    with refused("not a readable"):
        decode(archive.getvalue())
    monkeypatch.setattr(workbook, "MOST_UNPACKED", 1_000_000)
    with refused("limit of 1 MB"):
        decode(archive.getvalue())
    with refused("old or password-protected"):
        decode(b"\xd0\xcf\x11\xe0" + bytes(600))
