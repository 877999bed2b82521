"""Programs written against release 1 keep working.

Release 1 itself wrote data/release_1.json, which is never edited: its flags, its library's parameters, and the JSON of
some commands with each table's first row.
"""

import inspect
import json
import re

import pytest

import geocore
from geocore.cli import main
from tests.support import DATA, EXAMPLES, close

RELEASE = json.loads((DATA / "release_1.json").read_text(encoding="utf-8"))
NUMBER = re.compile(r"(?<==)-?\d[\d.e+-]*")
NOISE = 1e-6  # platforms round differently, and a small area's seven parameters enlarge that
SQUARE = [[0, 0], [100, 0], [100, 100], [0, 100]]


@pytest.mark.parametrize("command", RELEASE["commands"])
def test_a_command_gives_the_same_keys_and_figures(command, capsys, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    assert main([*command.split(), "--json"]) == 0
    found, old = json.loads(capsys.readouterr().out), RELEASE["commands"][command]
    assert isinstance(found["warnings"], list) and found["summary"]["verdict"]
    pairs = [(found["summary"], old["summary"])]
    pairs += [(found["tables"][name][0], rows[0]) for name, rows in old["tables"].items() if rows]
    assert found["tables"].keys() >= old["tables"].keys()
    for row, expected in pairs:
        if "idil_levelling" in command and expected.get("assessment") == "good":
            expected = expected | {"assessment": "doubt"}  # a corrected result: release 1 made fewer checks
        for key, value in expected.items():
            if key == "proj" and value:
                assert NUMBER.sub("", row[key]) == NUMBER.sub("", value)
                close(*([float(one) for one in NUMBER.findall(text)] for text in (row[key], value)), NOISE)
            else:
                assert row[key] == (pytest.approx(value, NOISE, NOISE) if isinstance(value, float) else value), key


@pytest.mark.parametrize("command", RELEASE["flags"])
def test_a_command_has_its_flags_and_their_choices(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    offered = dict(
        re.findall(r"(--[\w-]+)(?: \[?\{(\S+)\})?", capsys.readouterr().out.partition("\noptions:")[2])[::-1]
    )
    for flag, choices in RELEASE["flags"][command].items():
        assert set(offered[flag].split(",")) >= set(choices), flag


@pytest.mark.parametrize("name", RELEASE["signatures"])
def test_a_function_takes_the_same_arguments(name):
    now, old = inspect.signature(getattr(geocore, name)).parameters, dict(RELEASE["signatures"][name])
    positional = [key for key, kind in old.items() if kind != "KEYWORD_ONLY"]
    assert list(now)[: len(positional)] == positional and now.keys() >= old.keys()
    assert all(one.default is not one.empty for key, one in now.items() if key not in old)


def test_a_fitted_transformation_has_its_attributes():
    """A shift, and a twist of 1 mm that no similarity takes up."""
    twist = [[0.001, 0], [-0.001, 0], [0.001, 0], [-0.001, 0]]
    target = [[x + 10 + dx, y + 20] for (x, y), (dx, _) in zip(SQUARE, twist, strict=True)]
    fit = geocore.fit_transformation(SQUARE, target, model="helmert2d", test=geocore.OutlierTest("t", 0.01, True, None))
    assert (fit.dof, fit.outliers, len(fit.names), fit.used.all()) == (4, [], 4, True)
    close([fit.m0, fit.loo_rms, fit.parameters["a"].value], [0.001, 0.002, 1], 1e-9)
    close(fit.parameters["a"].sigma, 0.001 / 20_000**0.5, 1e-12)
    close(abs(fit.residuals), [[0.001, 0]] * 4, 1e-9)
    close([fit.apply([[50, 50]]), fit.sigmas([[50, 50]])], [[[60, 70]], [[0.0005, 0.0005]]], 1e-9)
    assert fit.outside([[50, 50], [500, 50]]).tolist() == [False, True] and "+proj=" in fit.proj


def test_a_levelling_has_its_attributes():
    loop = geocore.adjust_levelling(["A", "B", "C"], ["B", "C", "A"], [1.003, 2.0, -3.0], known={"A": 100})
    assert (loop.dof, loop.outliers, list(loop.names), loop.used.all()) == (1, [], ["A", "B", "C"], True)
    close([loop.heights, loop.residuals, loop.redundancy], [[100, 101.002, 103.001], [-0.001] * 3, [1 / 3] * 3], 1e-9)
    close([loop.m0, *loop.sigmas], [0.001 * 3**0.5, 0, 0.001 * 2**0.5, 0.001 * 2**0.5], 1e-9)


def test_a_geoid_has_its_attributes():
    fit = geocore.fit_geoid(SQUARE, [30.01, 29.99, 30.01, 29.99], model="plane")
    assert (fit.model, fit.outliers, len(fit.names), fit.used.all()) == ("plane", [], 4, True)
    close([fit.m0, fit.loo_rms, *abs(fit.residuals)], [0.02, 0.04, *[0.01] * 4], 1e-9)
    close([fit.geoid_heights([[50, 50]]), fit.sigmas([[50, 50]])], [[30], [0.02 * (1 + 1 / 4) ** 0.5]], 1e-9)
    assert fit.outside([[50, 50], [500, 50]]).tolist() == [False, True]


def test_the_other_functions():
    shift = geocore.known_transformation({"tx": 1}, "bursa-wolf", convention="position_vector")
    close(shift.apply([[6378137, 0, 0]]), [[6378138, 0, 0]], 1e-9)
    assert "+proj=" in shift.proj and issubclass(geocore.GeocoreError, ValueError)
    close(geocore.move_stations([[6378137, 0, 0]], [[0, 0.01, 0]], 2000, 2010), [[6378137, 0.1, 0]], 1e-9)
    close(geocore.convert([[0, 0, 0]], "GRS80/geodetic", "GRS80/geocentric"), [[6378137, 0, 0]], 1e-9)
