"""Comparisons against published figures, dense joint adjustments and simulations."""

from dataclasses import replace

import numpy as np
import pytest

import geocore
from geocore.adjustment import sparse
from tests.deformation.surveys import adjusted, level_grid, levelled, scatter, surveyed
from tests.network.dense import Dense
from tests.network.simulated import Plane
from tests.support import close, flagged, numbers, reference, rows, run

TUNNEL = ["101", "102", "103", "104", "111", "112", "113", "114"]
KINDS = "plane", "space", "vectors", "directions"


def published(name):
    return reference(f"networks/deformation/{name}").read_text()


def compared(name, **options):
    return run("deform", epoch_1=published(f"{name}_epoch1.gkf"), epoch_2=published(f"{name}_epoch2.gkf"), **options)


def by_name(result, expected):
    found = {row["id"]: row for row in result["points"]}
    return [found[row["id"]] for row in expected]


def test_the_tunnel():
    result, (whole, stable) = (
        compared("tunnel2", reference=TUNNEL, sigmas="aposteriori"),
        rows(published("tunnel2_tests.csv")),
    )
    found = [result[key] for key in ("quadratic_form", "conditions", "dof", "statistic", "critical")]
    close(found, numbers([whole], "quadratic_form", "h", "f", "T", "F95")[0], 0.001)
    close([result["reference_statistic"], result["reference_critical"]], numbers([stable], "T", "F95")[0], 0.001)
    close(result["m0"] ** 2, 0.73124, 1e-5)
    expected = rows(published("tunnel2_shifts.csv"))
    own = by_name(result, expected)  # x is south and y is west
    close(numbers(own, "dn", "de", "du") * [-1, -1, 1], numbers(expected, "dx", "dy", "dz"), 2e-6)
    close(numbers(own, "sigma_north", "sigma_east", "sigma_up"), numbers(expected, "sx", "sy", "sz"), 1e-6)
    close(numbers(own, "statistic"), numbers(expected, "T"), 0.006)
    assert result["congruent"] is False and flagged(result["points"], "moved") == [row["id"] for row in expected]
    close(
        by_name(compared("tunnel2", reference=TUNNEL, per_test=True, keep_outliers=True), expected)[0]["critical"],
        2.669,
        0.001,
    )


@pytest.mark.parametrize("options", [{}, {"reference": list("ABC")}])
def test_the_published_shifts_against_fixed_points(options):
    result, expected = compared("plane", **options), rows(published("plane_shifts.csv"))
    close(numbers(by_name(result, expected), "de", "dn"), numbers(expected, "dx", "dy"), 1e-5)
    close(numbers(by_name(result, expected), "sigma_east", "sigma_north"), numbers(expected, "sx", "sy"), 1e-6)
    assert [(row["id"], row["input"]) for row in result["unmatched"]] == [("e", "epoch_1"), ("k", "epoch_2")]


def joint(first, second, shared, width):
    """One dense adjustment of both, in which the second has its own copy of every other point."""

    def own(name):
        return name if name in shared or not name else f"{name}'"

    survey = Plane(first.points | {own(name): place for name, place in second.points.items() if name not in shared}, 0)
    later = [replace(one, start=own(one.start), end=own(one.end), set="second") for one in second.observations]
    survey.observations = first.observations + later
    return Dense(survey, [], width, chosen=list(survey.points))


@pytest.mark.sweep
@pytest.mark.parametrize("kind", KINDS)
def test_the_quadratic_form_is_the_rise_of_vtpv_in_a_joint_adjustment(kind):
    width, points = 3 if kind in ("space", "vectors") else 2, scatter(8, heights=kind != "plane")
    moves = {"P1": np.array([0.03, -0.02, 0.04 * (width > 2)])}
    first, second = surveyed(points, 1, kind=kind), surveyed(points, 2, moves, kind, reach=330)
    second.points = points  # from which the dense adjustment starts
    results, stable = [adjusted(first), adjusted(second)], ["P0", "P2", "P3", "P5", "P6", "P7"]
    found, apart = geocore.compare_epochs(*results, stable), sum(one.m0**2 * one.dof for one in results)
    whole, shared, dof = (
        joint(first, second, list(points), width),
        joint(first, second, stable, width),
        sum(one.dof for one in results),
    )
    close(found.last.quadratic_form / (whole.omega - apart), 1, 1e-3)
    close(found.statistic / ((whole.omega - apart) / (whole.dof - dof) / (apart / dof)), 1, 1e-3)
    close(found.last.reference.statistic / ((shared.omega - apart) / (shared.dof - dof) / (apart / dof)), 1, 1e-3)

    # The first survey has no coordinates, so only lengths and their tests can be compared, and no bearings.
    for name in ("P1", "P4"):
        row, columns = (
            found.names.index(name),
            [width * shared.free.index(one) + np.arange(width) for one in (f"{name}'", name)],
        )
        function = np.eye(len(shared.qxx))[columns[0]] - np.eye(len(shared.qxx))[columns[1]]
        shift = function @ shared.parameters
        covariance = apart / dof * function @ shared.qxx @ function.T
        close(found.last.tested.statistic[row] / (shift @ np.linalg.solve(covariance, shift) / width), 1, 2e-3)
        if kind != "directions":
            close(np.linalg.norm(found.displacements[row, :width]), np.linalg.norm(shift), 2e-6)
            close(np.linalg.norm(found.sigmas[row, :width]), np.trace(covariance) ** 0.5, 2e-6)

    # A stable point's test is what its release would gain.
    rest = joint(first, second, stable[1:], width)
    close(
        found.last.tested.statistic[found.names.index("P0")], (shared.omega - rest.omega) / width / (apart / dof), 2e-3
    )


def test_the_same_for_a_levelling_with_its_sigmas_and_what_it_can_detect():
    grid, rng = level_grid(3), np.random.default_rng(1)
    results = [levelled(grid, rng), levelled(grid, rng, 0.03 * (np.arange(9) == 4))]
    found, (names, start, end, lengths) = geocore.compare_epochs(*results), grid
    design = (np.eye(9)[end] - np.eye(9)[start]) / np.sqrt(lengths)[:, None]
    values = np.concatenate([one.network.differences / np.sqrt(lengths) for one in results])
    apart, both = sum(one.m0**2 * one.dof for one in results), np.vstack([design, design])
    close(
        found.last.quadratic_form * 1e-6, ((both @ np.linalg.lstsq(both, values)[0] - values) ** 2).sum() - apart, 1e-9
    )
    extended = np.column_stack([both, np.append(np.zeros(12), design[:, 4])])
    row, sigma = found.names.index("P4"), (apart / 8 * np.linalg.pinv(extended.T @ extended)[9, 9]) ** 0.5
    assert found.moved == ["P4"] and sorted(found.stable) == sorted(set(names) - {"P4"})
    close([found.displacements[row, 2], found.sigmas[row, 2]], [np.linalg.lstsq(extended, values)[0][9], sigma], 1e-8)
    # For α = 0.568 % a point: t(8) = 3.745, z = 2.766, and 0.842 more for a power of 80 %.
    close(
        [found.last.tested.limits[row] ** 0.5, found.last.detectable[row] / sigma],
        [3.745, 3.608 * 3.745 / 2.766],
        0.005,
    )


def trials(kind, count, moving):
    """Of each: the comparison, and the points that moved."""
    rng, grid = np.random.default_rng(5), level_grid(5)
    points = scatter(12, heights=kind != "plane")
    names = list(grid[0]) if kind == "level" else list(points)

    def survey(moves):
        if kind == "level":
            return levelled(grid, rng, np.array([moves.get(name, [0])[-1] for name in names]))
        return adjusted(surveyed(points, int(rng.integers(1 << 30)), moves, kind), approximate=points)

    still = geocore.compare_epochs(survey({}), survey({}), names[::2], test=geocore.OutlierTest("baarda", sigma0=1))
    axes = {"level": [0, 0, 1], "plane": [1, 1, 0]}.get(kind, [1, 1, 1])
    sigma = 0.002 if kind == "level" else np.median(np.nanmax(still.sigmas, axis=1))
    for trial in range(count):
        size, ways = rng.integers(1, len(names) // 4 + 1) * moving, rng.normal(size=(len(names), 3)) * axes
        # Every other time, neighbours move as one block.
        chosen, ways = (names[:size], ways[[0] * size]) if trial % 2 else (rng.permutation(names)[:size].tolist(), ways)
        moves = {name: 10 * sigma * way / np.linalg.norm(way) for name, way in zip(chosen, ways, strict=False)}
        yield geocore.compare_epochs(survey({}), survey(moves)), set(moves)


@pytest.mark.sweep
@pytest.mark.parametrize(("kind", "count"), [("level", 200), ("plane", 60)])
def test_a_network_at_rest_raises_about_alpha_false_alarms(kind, count):
    alarms = np.array([(not found.congruent, bool(found.moved)) for found, _ in trials(kind, count, False)])
    assert (alarms.mean(axis=0) < 0.05 + 2.5 * (0.05 / count) ** 0.5).all() and (
        count < 100 or (alarms.mean(axis=0) > 0.015).all()
    )


@pytest.mark.sweep
@pytest.mark.parametrize(("kind", "count"), [("level", 100), ("plane", 40), ("space", 20), ("vectors", 20)])
def test_up_to_a_quarter_that_move_by_ten_sigmas_are_named_exactly(kind, count):
    assert np.mean([set(found.moved) == moved for found, moved in trials(kind, count, True)]) >= 0.9


def test_a_block_of_nearly_half_the_points_does_not_capture_the_datum():
    grid, rng, block = level_grid(10), np.random.default_rng(4), np.arange(100) < 45
    found = geocore.compare_epochs(levelled(grid, rng), levelled(grid, rng, -0.04 * block))
    assert set(found.moved) == set(grid[0][block])
    close(found.displacements[np.isin(found.names, found.moved), 2], -0.04, 0.01)


def test_a_landslide_of_metres_in_frames_that_have_nothing_in_common():
    points, moves = scatter(16), {f"P{at}": np.array([4.0, -2.5, 0]) for at in range(5)}
    second = surveyed(points, 2, moves)
    second.observations.reverse()
    found = geocore.compare_epochs(adjusted(surveyed(points, 1), approximate=points), adjusted(second))
    assert set(found.moved) == set(moves)
    close(found.displacements[np.isin(found.names, found.moved), :2], [[4.0, -2.5]] * 5, 0.008)


def test_an_azimuth_in_one_epoch_only_changes_nothing():
    points, moves = scatter(8), {"P3": np.array([0.04, 0, 0])}
    first, second = adjusted(surveyed(points, 1)), surveyed(points, 2, moves)
    plain = geocore.compare_epochs(first, adjusted(second))
    oriented = geocore.compare_epochs(first, adjusted(second.azimuth("P0", "P1")))
    close(oriented.statistic / plain.statistic, 1, 1e-3)
    close(oriented.displacements[oriented.names.index("P3"), :2], [0.04, 0], 0.006)


def test_ten_thousand_benchmarks_need_few_sparse_factors_and_no_dense_array(monkeypatch):
    grid, rng, sizes = level_grid(100), np.random.default_rng(3), []
    rises = np.where((np.arange(10_000) < 2000) | (np.arange(10_000) % 97 == 0), -0.05, 0)
    results, factor = [levelled(grid, rng), levelled(grid, rng, rises)], sparse.splu
    monkeypatch.setattr(sparse, "splu", lambda *given, **how: sizes.append((one := factor(*given, **how)).nnz) or one)
    found = geocore.compare_epochs(*results)
    assert set(found.moved) == set(grid[0][rises < 0]) and len(sizes) <= 5 and max(sizes) < 5_000_000
