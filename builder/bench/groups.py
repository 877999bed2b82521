"""What is measured. Each group yields rows of a Markdown table."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import pyproj
from playwright.sync_api import Page

import geocore
from builder.bench import data, peers
from builder.bench.browser import Browsers, peak_megabytes
from builder.environment import DIST
from builder.site import MOST_OFFLINE_BYTES
from geocore.coordinates.catalogue import find_system
from geocore.geoid.choice import SURFACES
from geocore.tools.registry import TOOLS

_RUNS = 5


@dataclass
class Bench:
    browsers: Browsers
    folder: Path
    gama: str | None

    def stock(self) -> float:
        """Taken anew for each group, since a machine's speed drifts."""
        return median(self.browsers.stock_start() for _ in range(_RUNS))


def _row(work: str, value: float, against: str, base: float, target: float | None, unit: str = "s") -> str:
    verdict = "" if target is None or np.isnan(value) else "met" if value <= target * base else "MISSED"
    cells = work, f"{value:.3g} {unit}", f"{against}, {base:.3g} {unit}", f"{value / base:.3g}", f"{target or '':.4}"
    return f"| {' | '.join(cells)} | {verdict} |"


def _timed(work: Callable[[], object], runs: int = _RUNS) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return median(once() for _ in range(runs))


def _in_page(page: Page, texts: dict[str, str], runs: int = _RUNS) -> tuple[float, float]:
    """The median time from pasting to the drawn result, and the longest that the page was blocked."""
    results = []
    for _ in range(runs):
        page.wait_for_timeout(400)
        results.append(page.evaluate("compute", texts))
        page.wait_for_function("[...document.querySelectorAll('.preview')].some((one) => one.children.length)")
    return median(one["seconds"] for one in results), max(one["blocked"] for one in results)


def _command(bench: Bench, *arguments: str) -> Callable[[], str]:
    """It writes JSON. As after pip install, the sources are compiled once and not at every start."""
    compiled = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(bench.folder / "bytecode")}
    return partial(
        subprocess.check_output, [sys.executable, "-m", "geocore", *arguments, "--json"], env=compiled, encoding="utf-8"
    )


def start(bench: Bench) -> Iterator[str]:
    browsers, targets = bench.browsers, {"transform": 0.30, "level": 0.55}
    cases = [(edition, tool) for tool in targets for edition in browsers.editions]
    turns = [(browsers.stock_start(), [browsers.cold_start(*case) for case in cases]) for _ in range(_RUNS)]
    stock = median(seconds for seconds, _ in turns)
    for (edition, tool), (form, result) in zip(cases, np.median([own for _, own in turns], axis=0), strict=True):
        yield _row(f"First İdil result, {tool}, {edition}", result, "stock start", stock, targets[tool])
        yield _row("Its form takes input", form, "first result", result, None)
    size = (DIST / "geocore-offline.html").stat().st_size
    yield _row("Offline file", size / 1e6, "limit", MOST_OFFLINE_BYTES / 1e6, 1.0, "MB")


def recompute(bench: Bench) -> Iterator[str]:
    stock = bench.stock()
    for tool in TOOLS.values():
        with bench.browsers.tool(tool.name) as page:
            for example in tool.examples:
                page.evaluate("loadExample", example.key)
                work = f"Recomputing {tool.name}: {example.key}"
                yield _row(work, _in_page(page, {})[0], "stock start", stock, 0.025)


def level(bench: Bench) -> Iterator[str]:
    network, known = data.grid_network(100), "id,height\nP0,0.0\n"
    table, heights, gama = (bench.folder / name for name in ("grid.csv", "known.csv", "grid.gkf"))
    for path, text in ((table, network.table()), (heights, known), (gama, network.gama())):
        path.write_text(text)
    if bench.gama:
        peer, base = "GNU Gama", _timed(partial(peers.run_gama, bench.gama, gama))
        expected = {name: height for name, (height,) in peers.gama_points(gama, "z").items()}
    else:
        peer, base = "dense scipy", _timed(partial(peers.dense_solution, network))
        expected = peers.dense_solution(network)[0]

    adjust = _command(bench, "level", str(table), "--known", str(heights))
    found = {row["id"]: row["height"] for row in json.loads(adjust())["tables"]["points"]}
    gap = max(abs(found[name] - height) for name, height in expected.items())
    yield _row(f"Largest height difference from {peer}", gap * 1000, "allowed", 0.01, 1.0, "mm")
    yield _row("10,000 benchmarks, command line", _timed(adjust), peer, base, 1 / 12)

    with bench.browsers.tool("level") as page:
        others = {"level-known": known, "level-plan": ""}
        small = _in_page(page, others | {"level-observations": network.table()})[0]
        yield _row("10,000 benchmarks, browser", small, peer, base, 1 / 4)
        page.check("#level-remove_outliers")
        removing = _in_page(page, {"level-observations": data.grid_network(100, blunders=50).table()})[0]
        removed = page.inner_text("#panel-level [data-table=removals] summary .hint").strip()
        yield _row(f"Removing {removed} blunders, browser", removing, "one adjustment", small, 10.0)
        page.uncheck("#level-remove_outliers")
        large = _in_page(page, {"level-observations": data.grid_network(317).table()})[0]
        yield _row("100,489 benchmarks, browser", large, "10,000", small, 15.0)
        yield _row("Its peak memory", peak_megabytes(page) / 1000, "limit", 1.5, 1.0, "GB")


def network(bench: Bench) -> Iterator[str]:
    """Its networks are in the reference data."""
    folder = Path(os.environ.get("GEOCORE_REFERENCE_DATA", "")) / "networks"
    if not (bench.gama and folder.is_dir()):
        yield "| Control networks need --gama and GEOCORE_REFERENCE_DATA | | | | | |"
        return
    grid, railway = bench.folder / "grid.gkf", bench.folder / "railway.gkf"
    small, large = (
        subprocess.check_output([sys.executable, folder / "make_grid.py", size], text=True) for size in ("50", "158")
    )
    grid.write_text(small)
    railway.write_bytes((folder / "field" / "railway.gkf").read_bytes())
    on_grid, on_railway = (_timed(partial(peers.run_gama, bench.gama, path), 1) for path in (grid, railway))

    adjust, expected = _command(bench, "network", str(grid)), peers.gama_points(grid, "xy")
    found = {row["id"]: (row["x"], row["y"]) for row in json.loads(adjust())["tables"]["points"]}
    gap = max(np.abs(np.subtract(found[name], place)).max() for name, place in expected.items())
    yield _row("Largest difference from GNU Gama", gap * 1000, "allowed", 0.01, 1.0, "mm")
    yield _row("2,500 points, command line", _timed(adjust), "GNU Gama", on_grid, 1 / 6)

    def pasted(text: str, runs: int) -> float:
        """Each time with another ending, so that no reading is remembered."""
        texts = [{"network-points": "", "network-observations": text + "\n" * run} for run in range(runs)]
        return median(_in_page(page, one, 1)[0] for one in texts)

    with bench.browsers.tool("network") as page:
        yield _row("Railway, browser", pasted(railway.read_text(), _RUNS), "GNU Gama", on_railway, 1 / 15)
        yield _row("2,500 points, browser", seconds := pasted(small, _RUNS), "GNU Gama", on_grid, 1 / 4)
    with bench.browsers.tool("network") as page:
        yield _row("24,964 points, browser", pasted(large, 1), "2,500", seconds, 20.0)
        yield _row("Its peak memory", peak_megabytes(page) / 1000, "limit", 2.0, 1.0, "GB")


def details(bench: Bench) -> Iterator[str]:
    figures, known = [], "id,east,north,height\nA,1000,1000,100\nB,1000,1100,100"
    with bench.browsers.tool("network") as page:
        for count in (100, 5000, 20_000):  # the first loads the readers
            figures.append(
                _in_page(page, {"network-observations": data.detail_survey(count), "network-points": known}, 1)
            )
    (_, (few, _), (many, blocked)) = figures
    yield _row("20,000 details, browser", many, "5,000", few, 4.0)
    yield _row("Their longest block of the page", blocked, "a second", 1.0, 1.0)


def deform(bench: Bench) -> Iterator[str]:
    """In the second epoch a fifth of the points have sunk as one block, and every hundredth by itself."""
    first, points = data.grid_network(100), np.arange(10_000)
    rises, noise = (
        -0.05 * ((points < 2000) | (points % 100 == 50)),
        np.random.default_rng(1).normal(size=(2, len(first.start))),
    )
    true = np.sin(first.end) - np.sin(first.start)
    paths = [bench.folder / f"epoch{at}.csv" for at in (1, 2)]
    for path, own, moved in zip(paths, noise, (0 * rises, rises), strict=True):
        differences = true + moved[first.end] - moved[first.start] + 0.002 * np.sqrt(first.lengths) * own
        path.write_text(replace(first, differences=differences.round(5)).table())
    compare, adjust = _command(bench, "deform", *map(str, paths)), _command(bench, "level", str(paths[0]))
    assert json.loads(compare())["summary"]["moved"] >= (rises < 0).sum()
    yield _row("Comparing 10,000 benchmarks, command line", _timed(compare), "one adjustment", _timed(adjust), 5.0)


def apply(_: Bench) -> Iterator[str]:
    plane = np.pad(data.places(1_000_000), ((0, 0), (0, 1)))
    flat, space = plane[:, :2].copy(), geocore.convert(plane, "EPSG:5258", "EPSG:5250")
    helmert = geocore.fit_transformation(flat[:9], flat[:9] * 1.00001 + 9)
    seven = geocore.fit_transformation(space[:9], space[:9] * 1.00001 + 9, "bursa-wolf")
    cases = (
        ("2D similarity", partial(helmert.apply, flat), helmert.proj, flat),
        ("Bursa-Wolf", partial(seven.apply, space), seven.proj, space),
    )
    for name, own, pipeline, given in cases:
        peer = partial(pyproj.Transformer.from_pipeline(pipeline or "").transform, *np.ascontiguousarray(given.T))
        yield _row(f"1,000,000 points, {name}", _timed(own), "pyproj", _timed(peer), 1.5)


def project(_: Bench) -> Iterator[str]:
    """A system of each projection, with points across its area."""
    for code in (5258, 2048, 2062, 2154, 3577, 3377, 6247, 3376, 2056, 28992, 3031, 3035, 3001):
        system, peer = find_system(f"EPSG:{code}"), pyproj.Proj(code)
        area, grid = peer.crs.area_of_use, f"EPSG:{code}"
        assert area and system.projection
        degrees = np.random.default_rng(0).uniform((area.south, area.west, 0), (area.north, area.east, 0), (10**6, 3))
        geodetic, angles = np.radians(degrees), np.ascontiguousarray(degrees.T[1::-1])
        base = f"custom/geodetic a={system.ellipsoid.semimajor_axis:.9f} rf={system.ellipsoid.inverse_flattening:.12f}"
        plane, own = geocore.convert(geodetic, base, grid), np.array(peer(*angles))
        ways = {
            "forward": (partial(geocore.convert, geodetic, base, grid), partial(peer, *angles)),
            "back": (partial(geocore.convert, plane, grid, base), partial(peer, own[0], own[1], inverse=True)),
        }
        for way, (ours, theirs) in ways.items():
            work = f"1,000,000 points, {type(system.projection).__name__} {way}"
            yield _row(work, _timed(ours), "pyproj", _timed(theirs), 1.5)


def paste(bench: Bench) -> Iterator[str]:
    figures = []
    for count in (25_000, 100_000):
        with bench.browsers.tool("transform") as page:
            before = peak_megabytes(page)
            seconds, blocked = _in_page(page, {"transform-apply": data.point_list(count)})
            figures.append((seconds, peak_megabytes(page) - before))
    (short, little), (long, much) = figures
    yield _row("Pasting 100,000 points", long, "4 × 25,000", 4 * short, 1.25)
    yield _row("Its added memory", much, "4 × 25,000", 4 * little, 1.25, "MB")
    yield _row("Its longest block of the page", blocked, "the whole", long, None)


def geoid(bench: Bench) -> Iterator[str]:
    stock, texts = bench.stock(), {"geoid-control": data.control_points(2000), "geoid-lines": ""}
    with bench.browsers.tool("geoid") as page:
        for model in (*SURFACES, "auto"):
            page.select_option("#geoid-model", model)
            yield _row(f"Geoid of 2,000 points, {model}", _in_page(page, texts, 1)[0], "stock start", stock, 2.0)


def drawing(bench: Bench) -> Iterator[str]:
    """From choosing the file, through the İdil fit's result, to the download."""
    stock, seconds = bench.stock(), {}
    for megabytes in (10, 100):
        (path := bench.folder / "parcels.dxf").write_bytes(data.parcel_drawing(megabytes))
        with bench.browsers.tool("transform") as page:
            begun = time.perf_counter()
            page.set_input_files(".input:has(#transform-drawing) input[type=file]", path)
            page.wait_for_function("document.getElementById('transform-drawing').textContent === 'parcels.dxf'")
            page.evaluate("compute", {})
            with page.expect_download():
                page.click("[data-export='.drawing']")
            seconds[megabytes], peak = time.perf_counter() - begun, peak_megabytes(page)
    yield _row("10 MB DXF", seconds[10], "stock start", stock, 0.5)
    yield _row("100 MB DXF", seconds[100], "10 MB", seconds[10], 12.0)
    yield _row("Its peak memory", peak / 1000, "limit", 2.0, 1.0, "GB")


GROUPS: dict[str, Callable[[Bench], Iterator[str]]] = {
    group.__name__: group
    for group in (start, recompute, level, network, details, deform, apply, project, paste, geoid, drawing)
}
