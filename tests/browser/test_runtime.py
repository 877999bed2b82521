"""Loading and cancelling."""

import numpy as np
from playwright.sync_api import expect

from builder.bench.data import grid_network
from tests.support import as_text, example

HOLD_PYTHON = """{
  const fetchNow = fetch, released = new Promise((resolve) => (window.release = resolve));
  window.fetch = (...request) => released.then(() => fetchNow(...request));
}"""


def test_the_form_takes_input_while_python_loads(visit):
    bench = visit(before=HOLD_PYTHON, wait=False).enter(common=example("idil_common_points")).press("compute")
    expect(bench.page.locator("html")).to_have_attribute("data-state", "loading")
    expect(bench.page.locator("#progress")).to_be_visible()
    bench.page.evaluate("release()")
    assert bench.wait().figure("m0") == "15.7 mm"


def test_a_long_paste_can_be_cancelled_and_computed(visit):
    points = as_text(
        "id,east,north", np.random.default_rng(0).uniform([488e3, 4133e3], [492e3, 4134e3], (100_000, 2)).round(3)
    )
    bench = visit().enter(common=example("idil_common_points")).paste("apply", points)
    bench.panel.evaluate(
        "panel => (panel.querySelector('.primary').click(), document.getElementById('cancel').click())"
    )
    expect(bench.wait().panel.locator(".verdict:visible")).to_have_count(0)
    expect(bench.compute().panel.locator("[data-table=applied]")).to_contain_text("1–50 of 100000")


def test_ten_thousand_benchmarks(visit):
    bench = (
        visit().go("level").paste("observations", grid_network(100, blunders=1).table()).compute(remove_outliers=True)
    )
    assert (bench.figure("dof"), len(bench.table("removals"))) == ("9800", 1)
    table = bench.panel.locator("[data-table=points]")
    table.get_by_role("searchbox").fill("P9999")
    expect(table.locator("tbody tr")).to_have_count(1)
