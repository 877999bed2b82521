"""Questions about the input, and the new kinds of input, in the page."""

import pytest
from playwright.sync_api import expect

from tests.support import DATA


def sample(name):
    return (DATA / "reading" / name).read_bytes()


def question(bench, key):
    """As it stands beside the input."""
    return bench.panel.locator(f".preview [data-question={key}]")


def answer(bench, key, choice, level):
    question(bench, key).locator(f"[data-choice={choice}]").click()
    expect(bench.panel.locator(f".verdict.{level}:visible")).to_be_visible()
    expect(question(bench, key).locator(f"[data-choice={choice}]")).to_have_attribute("aria-pressed", "true")
    bench.wait()


@pytest.mark.parametrize(("edition", "language"), [("hosted", "en"), ("offline", "tr")])
def test_a_question_holds_the_verdict_until_one_click_answers_it(visit, edition, language):
    bench = visit(edition, language).go("convert").enter(from_="TUREF/TM42", to="TUREF/geocentric")
    bench.open_file(sample("kot.csv"), "points")
    expect(question(bench, "height")).to_contain_text(bench.words["role.orthometric"])
    bench.compute()
    expect(bench.panel.locator(".verdict.doubt")).to_be_visible()
    expect(bench.panel.locator(".route")).to_contain_text("TUREF/TM42 [Y, X, Kot]")
    answer(bench, "height", "ellipsoidal", "good")

    assert bench.project()["jobs"][0]["inputs"]["points"]["answers"] == {"height": "ellipsoidal"}
    bench.kept().page.reload()
    bench.wait().compute()
    expect(bench.panel.locator(".verdict.good")).to_be_visible()
    bench.compute(points="id,Y,X,Kot\nB,487114.7,4133650.9,760")  # another list is asked anew
    expect(bench.panel.locator(".verdict.doubt")).to_be_visible()


def test_a_refusal_is_lifted_by_an_answer_or_an_option(new_project):
    bench = new_project().go("convert").enter(from_="TUREF/TM33", to="TUREF/geodetic")
    bench.open_file(sample("zone_column.csv"), "points").compute()
    assert '"DOM" says 30' in bench.verdict
    answer(bench, "zone", "own", "good")
    assert round(float(bench.row("points", "A")["Longitude [°]"]), 4) == 31.3049

    bench.enter(from_="WGS84/UTM36S", to="WGS84/geodetic").open_file(sample("utm_band_letter.csv"), "points", "utm.csv")
    question(bench, "band").get_by_role("button", name="North: use WGS84/UTM36N").click()
    expect(bench.field("from")).to_have_value("WGS84/UTM36N")
    expect(bench.compute().panel.locator(".verdict.good")).to_contain_text("UTM36N")


def test_level_books_and_files_in_turkish(new_project):
    bench = new_project("tr").go("level")
    bench.open_file(sample("level_book.csv"), "observations").compute(known="A 100,000")
    assert bench.row("book", "C")["Yükseklik [m]"] == "103.0000"
    expect(bench.panel.locator("[data-table=book]")).to_contain_text("Hesap kontrolü")

    # This question arises only in computing, and then stands beside the input too.
    bench.open_file(sample("recorded_start_height.dat"), "observations", "level.dat").compute()
    answer(bench, "recorded", "all", "doubt")
    assert bench.row("points", "BM6")["Yükseklik [m]"] == "143.8750"

    bench.open_file("from;to;dh\nČ1;B;1.5".encode("cp1250"), "observations", "czech.csv")
    question(bench, "encoding").get_by_role("button", name="Č1 (cp1250)").click()
    expect(bench.compute().panel.locator("[data-table=points]")).to_contain_text("Č1")


def test_known_heights_that_were_not_levelled(new_project):
    bench = new_project("tr").go("level")
    bench.paste("observations", "from,to,dh\nA,B,1.001\nB,A,-1.000\nA,B,1.000").paste("known", "A 100\nRS9 120")
    bench.compute()
    expect(bench.panel.locator(".verdict.doubt")).to_be_visible()
    bench.panel.locator("[data-question=absent] [data-choice=unused]").last.click()
    expect(bench.panel.locator(".verdict.good")).to_be_visible()
