"""Seeded simulations of the verdicts and the expected errors, through the tools as a user runs them.

All observations have normal errors of 10 mm (levelling: 2 mm/√km). A blunder is 15 of those, in a random direction.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geocore.arrays import Array
from geocore.report.cells import as_json
from geocore.tools.job import Job
from geocore.tools.registry import TOOLS

SIZES = (6, 8, 20, 100)
_SIGMA, _PER_ROOT_KM, _BLUNDER = 0.01, 0.002, 15
_DISTORTION, _SIDE, _CHECK_POINTS = 0.03, 10_000, 40
_CORNER = np.array([500_000, 4_100_000])
Random = np.random.Generator


@dataclass(frozen=True)
class Trial:
    tool: str
    texts: dict[str, str]
    wrong: list[str]  # the names of the blunders
    truth: Array  # what the check points are measured to be
    options: dict[str, Any] = field(default_factory=dict)
    table: str = "applied"
    values: tuple[str, ...] = ()
    errors: tuple[str, ...] = ()

    def run(self, **options: Any) -> dict[str, Any]:
        inputs = {key: {"text": text} for key, text in self.texts.items()}
        return as_json(Job(TOOLS[self.tool], {"inputs": inputs, "options": self.options | options}).run())


def _text(header: str, *columns: Array) -> str:
    rows = np.column_stack(columns).tolist()
    return "\n".join([header, *(f"P{at}," + ",".join(f"{cell:.4f}" for cell in row) for at, row in enumerate(rows))])


def _smooth(rng: Random, places: Array, width: int) -> Array:
    """Waves about as long as the area. Their covariance is not of the kind that Geocore assumes."""
    waves = rng.normal(0, 1 / (0.3 * _SIDE), (2, 30))
    return np.cos(places @ waves + rng.uniform(0, 2 * np.pi, 30)) @ rng.normal(0, _DISTORTION / 15**0.5, (30, width))


def _points(rng: Random, count: int, width: int, blunders: int, distorted: bool, checked: bool) -> tuple[Array, Array]:
    """Places and errors: the fitted points, then check points, which reach a tenth of the side beyond their square."""
    further = rng.uniform(-0.1 * _SIDE, 1.1 * _SIDE, (_CHECK_POINTS if checked else 0, 2))
    places = np.vstack([rng.uniform(0, _SIDE, (count, 2)), further])
    errors = rng.normal(0, _SIGMA, (len(places), width))
    directions = rng.normal(size=(blunders, width))
    errors[:blunders] += _BLUNDER * _SIGMA * directions / np.linalg.norm(directions, axis=1, keepdims=True)
    return (places + _CORNER).round(4), errors + (_smooth(rng, places, width) if distorted else 0)


def _names(blunders: int) -> list[str]:
    return [f"P{row}" for row in range(blunders)]


def _similarity(
    rng: Random, count: int, width: int, blunders: int, distorted: bool, checked: bool, heights_worse: float = 1
) -> Trial:
    source, errors = _points(rng, count, width, blunders, distorted, checked)
    target = source @ np.array([[1 + 2e-5, 3e-5], [-3e-5, 1 + 2e-5]]) + [10, 180]
    if width == 3:
        heights = rng.uniform(600, 1000, len(source)).round(4)
        source, target = np.column_stack([source, heights]), np.column_stack([target, heights * (1 + 2e-5) - 25])
        errors[:, 2] *= heights_worse
    target, axes = target + errors, ("east", "north", "height")[:width]
    header = ",".join(["id", *(f"{side}_{axis}" for side in ("src", "dst") for axis in axes)])
    texts = {"common": _text(header, source[:count], target[:count])}
    if checked:
        texts["apply"] = _text(",".join(["id", *axes]), source[count:])
    options = {"model": "molodensky-badekas" if width == 3 else "helmert2d"}
    keys = ("error_east", "error_north", "error_up")[:width]
    return Trial("transform", texts, _names(blunders), target[count:], options, values=axes, errors=keys)


def plane(rng: Random, count: int, blunders: int = 0, distorted: bool = False, checked: bool = False) -> Trial:
    return _similarity(rng, count, 2, blunders, distorted, checked)


def space(rng: Random, count: int, blunders: int = 0, distorted: bool = False, checked: bool = False) -> Trial:
    return _similarity(rng, count, 3, blunders, distorted, checked)


def geoid(rng: Random, count: int, blunders: int = 0, distorted: bool = False, checked: bool = False) -> Trial:
    """A tilted plane, for the automatic choice."""
    places, errors = _points(rng, count, 1, blunders, distorted, checked)
    heights = 30 + (places - _CORNER) @ [[2e-5], [-1e-5]] + errors
    texts = {"control": _text("id,east,north,geoid", places[:count], heights[:count])}
    if checked:
        texts["apply"] = _text("id,east,north", places[count:])
    return Trial("geoid", texts, _names(blunders), heights[count:], values=("geoid_height",), errors=("error",))


def geoid_with_sigma(
    rng: Random, count: int, blunders: int = 0, distorted: bool = False, checked: bool = False
) -> Trial:
    trial = geoid(rng, count, blunders, distorted, checked)
    trial.options["sigma0"] = f"{1000 * _SIGMA:g}"
    return trial


def levelling(rng: Random, count: int, blunders: int = 0, distorted: bool = False, checked: bool = False) -> Trial:
    """A ring with a line from each point to the next and the next but one, on two known heights.

    If `distorted`, each line is run twice, both runs share an error of twice their own, and the variances are separate.
    """
    start = np.tile(np.arange(count), 2)
    end = (start + np.repeat([1, 2], count)) % count
    lengths, heights = rng.uniform(0.5, 2, 2 * count).round(3), rng.uniform(100, 200, count)
    sigmas = _PER_ROOT_KM * np.sqrt(lengths)
    rises, wrong = heights[end] - heights[start], rng.choice(2 * count, blunders, replace=False)
    rises[wrong] += _BLUNDER * sigmas[wrong] * rng.choice([-1, 1], blunders)
    if distorted:
        rises += rng.normal(0, 2 * sigmas)
    rows = [
        f"P{first},P{last},{rise:.5f},{length}"
        for _ in range(2 if distorted else 1)
        for first, last, rise, length in zip(start, end, rises + rng.normal(0, sigmas), lengths, strict=True)
    ]
    known = "id,height\n" + "".join(f"P{point},{heights[point]:.6f}\n" for point in (0, count // 2))
    texts = {"observations": "\n".join(["from,to,dh,length_km", *rows]), "known": known}
    names, options = [f"P{start[row]}→P{end[row]}" for row in wrong], {"variance_components": distorted}
    return Trial("level", texts, names, heights[:, None], options, "points", ("height",), ("sigma",))


Maker = Callable[..., Trial]
KINDS: dict[str, Maker] = {
    "plane similarity": plane,
    "similarity in space": space,
    "levelling": levelling,
    "geoid": geoid,
    "geoid with σ₀": geoid_with_sigma,
}


def _trials(make: Maker, count: int, runs: int, seed: int, **case: Any) -> Iterator[Trial]:
    rng = np.random.default_rng([seed, count])
    return (make(rng, count, **case) for _ in range(runs))


def green(make: Maker, count: int, runs: int, blunders: int = 0) -> float:
    results = (trial.run() for trial in _trials(make, count, runs, blunders, blunders=blunders))
    return float(np.mean([result["summary"]["assessment"] == "good" for result in results]))


def named(make: Maker, count: int, runs: int) -> float:
    """How often a check names the one blunder."""
    trials = _trials(make, count, runs, 1, blunders=1)
    return float(
        np.mean([any(one.wrong[0] in row["points"] for row in one.run()["tables"]["checks"]) for one in trials])
    )


def covered(make: Maker, count: int, runs: int, distorted: bool, outside: bool = False, **options: Any) -> float:
    """How many coordinates lie within 1.96 expected errors: of all check points, or of those `outside` the hull."""
    within = []
    for trial in _trials(make, count, runs, 3, distorted=distorted, checked=True):
        rows = trial.run(**options)["tables"][trial.table]
        found, errors = (
            np.array([[row[key] for key in keys] for row in rows]) for keys in (trial.values, trial.errors)
        )
        counted = [row.get("extrapolated") if outside else not row.get("known") for row in rows]
        within += (np.abs(found - trial.truth) <= 1.96 * errors)[counted].ravel().tolist()
    return float(np.mean(within))


def bad_by_poor_heights(runs: int) -> float:
    """How many clean fits of 8 points in space are red if their heights are three times worse than their plan."""
    rng = np.random.default_rng(4)
    trials = (_similarity(rng, 8, 3, 0, distorted=False, checked=False, heights_worse=3) for _ in range(runs))
    return float(np.mean([trial.run()["summary"]["assessment"] == "bad" for trial in trials]))


def best_geoid_test(count: int, runs: int = 4000) -> float:
    """How often one blunder in a geoid without σ₀ is named by a test that has every advantage.

    It is the likelihood ratio test, is told that the surface is a plane, and may object to 15 % of clean data.
    """
    rng = np.random.default_rng(5)

    def worst(blunders: int) -> tuple[float, int]:
        places, errors = _points(rng, count, 1, blunders, distorted=False, checked=False)
        design = np.column_stack([np.ones(count), (places - _CORNER) / _SIDE])
        kept = [np.arange(count) != row for row in range(count + 1)]
        *without, whole = (float(np.linalg.lstsq(design[rows], errors[rows])[1][0]) for rows in kept)
        return whole / min(without), int(np.argmin(without))

    limit = np.quantile([worst(0)[0] for _ in range(runs)], 0.85)
    return float(np.mean([ratio > limit and row == 0 for ratio, row in (worst(1) for _ in range(runs))]))


def table(runs: int = 400) -> Iterator[str]:
    yield "| job | points | clean: green | one blunder: named | two: green | covered | covered, distorted |"
    yield "|---|---|---|---|---|---|---|"
    for kind, make in KINDS.items():
        for count in SIZES:
            many = 3 * runs if kind.startswith("geoid") and count < 10 else runs  # these lie close to their targets
            shares = [green(make, count, many), named(make, count, many), green(make, count, many, blunders=2)]
            shares += [covered(make, count, runs // 2, distorted) for distorted in (False, True)]
            yield f"| {kind} | {count} | {' | '.join(f'{100 * share:.1f}' for share in shares)} |"
    yield ""
    for model in ("plane", "quadratic"):
        share = covered(geoid, 20, runs // 2, distorted=True, outside=True, model=model)
        yield f"- Covered outside the hull of 20 points, distorted, geoid as a {model}: {100 * share:.1f}"
    for way in ("inverse_distance", "collocation"):
        share = covered(plane, 20, runs // 2, distorted=True, distribute=True, distribution=way)
        yield f"- Covered with 20 points, distorted, distributed by {way}: {100 * share:.1f}"
    yield f"- Clean fits in space that poor heights turn red: {100 * bad_by_poor_heights(runs):.1f}"
    yield f"- The best test names one blunder among 6 geoid points without σ₀: {100 * best_geoid_test(6):.1f}"
