import csv
import io
import json

import openpyxl
import pytest

from geocore.formats.files import decode
from geocore.messages import LANGUAGES
from geocore.report.export import export_file
from geocore.report.front import SHEET
from geocore.report.terminal import report_text
from geocore.report.view import chart_view, select_rows
from geocore.tools.job import Job
from tests.report.printed import Printed
from tests.support import ALL_EXAMPLES, close, example, job, numbers, rows, run

TAG = "<img src=x onerror=alert(1)>"
HOSTILE = (
    example("idil_common_points").replace("N1", TAG).replace("N2", "=1+1").replace("N3", "@Şİ").replace("N4", "-4")
)
POINTS = "\n".join(",".join(line.split(",")[:3]) for line in HOSTILE.splitlines()[1:])


@pytest.fixture(scope="module")
def hostile():
    own = job("transform", common=HOSTILE, apply=POINTS, exclude=[TAG])
    return own, own.run()


@pytest.mark.sweep
@pytest.mark.parametrize(("tool", "one"), ALL_EXAMPLES)
def test_every_example_renders_in_every_form_and_language(tool, one):
    report = Job(tool, one.state()).run()
    for language in LANGUAGES:
        verdict = report.verdict.text(language)
        assert report_text(report, language).startswith(verdict)
        printed = Printed(Job(tool, one.state()), language).text
        assert verdict in printed
        for check in report.checks:
            assert check.text.text(language) in printed and check.text.text(language) in report_text(report, language)
        book = openpyxl.load_workbook(io.BytesIO(export_file(report, "xlsx", "", language, ".")))
        assert book.worksheets[0]["B1"].value == verdict and len(book.worksheets) == 1 + len(
            list(filter(len, report.tables))
        )


def test_the_report_holds_the_sheet_and_keeps_text_as_text(hostile):
    parsed = Printed(hostile[0], name="</style><script>", sheet={key: f"<script>{key}" for key in SHEET})
    assert not {"img", "script"} & set(parsed.tags)
    for phrase in (
        f"{TAG} was kept out as a check point",
        "Geocore 0.",
        "Least squares",
        "487014.7013",
        *(f"<script>{key}" for key in SHEET),
    ):
        assert phrase in parsed.text


def test_charts_get_no_tags(hostile):
    assert all("<img" not in json.dumps(chart_view(chart, "en")) for chart in hostile[1].charts)


@pytest.mark.parametrize(("decimal", "separator"), [(".", ","), (",", ";")])
def test_csv_holds_no_formula_and_reads_back(hostile, decimal, separator):
    text = decode(export_file(hostile[1], "csv", "applied", "tr", decimal)).text
    assert [row[0] for row in csv.reader(text.splitlines(), delimiter=separator)][1:] == [
        TAG,
        "'=1+1",
        "'@Şİ",
        "'-4",
        "N5",
    ]
    back = run("transform", common=HOSTILE, apply=text, exclude=[TAG], inverse=True)["applied"]
    assert [row["id"] for row in back] == [row["id"] for row in rows(HOSTILE)]
    close(numbers(back, "east", "north"), numbers(rows(HOSTILE), "src_east", "src_north"), 6e-5)


def test_a_workbook_holds_no_formula(hostile):
    book = openpyxl.load_workbook(io.BytesIO(export_file(hostile[1], "xlsx", "", "en", ".")))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert "=1+1" in [cell.value for cell in cells] and "f" not in {cell.data_type for cell in cells}


def test_netcad():
    report = job("convert", points="Şİ 1;487014.7;4133650.9;7.5", from_="EPSG:5258", to="EPSG:5258").run()
    assert export_file(report, "ncn", "", "en", ",") == 'Şİ_1 487014.7000 4133650.9000 7.5000 0 "" "" ""\r\n'.encode(
        "cp1254"
    )


def test_netcad_codes_are_carried_through():
    report = job("transform", common=HOSTILE, apply='101,490793.82,4136801.04,707.73,5,"BINA","a b",""').run()
    assert export_file(report, "ncn", "", "en", ".").endswith(b' 707.7300 5 "BINA" "a b" ""\r\n')


def test_searching_and_sorting(hostile):
    table = hostile[1].table("applied")
    assert select_rows(table, "en", "şi", False, None, False) == [2]
    assert select_rows(table, "en", "", False, 2, True) == [4, 3, 0, 2, 1]
