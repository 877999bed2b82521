"""The files in data/ were written by format version 1. They are never edited, and must always open."""

import json

import pytest

from geocore.project.file import fit_warnings, read_project
from geocore.project.results import Results
from geocore.report.cells import as_json
from tests.support import DATA, close, refused

TEXT = (DATA / "project_version_1.json").read_text(encoding="utf-8")


def test_a_version_1_project_opens_whole():
    stored, opened = json.loads(TEXT), read_project(TEXT)
    assert opened.sheet | {"job": opened.name} == stored["sheet"]
    for name, state in stored["tools"].items():
        assert all(opened.job(name).state[part].items() >= state[part].items() for part in state)
    results = {job.tool: as_json(Results().of(opened, job.id).report) for job in opened.jobs}
    close(
        [results[name]["summary"]["m0"] for name in ("transform", "level", "geoid")], [0.015719, 0.005493, 0.0112], 5e-5
    )
    close(results["epoch"]["summary"]["mean_dx"], -0.501, 5e-4)
    close(results["convert"]["tables"]["points"][3]["east"], 487014.7013, 0.002)


def test_a_version_1_fit_still_gives_what_was_saved():
    opened = read_project((DATA / "fit_version_1.json").read_text(encoding="utf-8"))
    assert len(opened.fit["check"]) == 10 and not fit_warnings(opened)


def test_a_version_1_geoid_keeps_a_surface_that_is_no_longer_chosen():
    text = (DATA / "geoid_version_1.json").read_text(encoding="utf-8")
    opened, saved = read_project(text), json.loads(text)["fit"]["summary"]
    summary = as_json(Results().of(opened, "geoid").report)["summary"]
    assert (summary["model"], summary["assessment"], fit_warnings(opened)) == ("cubic", "doubt", ())
    close(summary["m0"], saved["m0"], 1e-9)
    edited = read_project(text.replace("P1,", "P1,1"))
    assert edited.job("geoid").state["options"]["model"] == "auto" and fit_warnings(edited)


@pytest.mark.parametrize(
    ("old", "new", "phrase"),
    [
        ('"version": 1', '"version": 3', "format version 3"),
        ('"version": 1', '"version": "1"', "damaged"),
        ('"geocore-project"', '"other"', "not a Geocore project"),
        ('"helmert2d"', '"helmert9d"', "transform.model"),
        ('"inverse": false', '"inverse": "no"', "transform.inverse"),
        ('"inverse"', '"reverse"', "transform.reverse"),
        ('"tools": {', '"tools": {"plane": {},', "tools"),
    ],
)
def test_a_newer_or_damaged_project_is_refused(old, new, phrase):
    with refused(phrase, "Nothing was changed"):
        read_project(TEXT.replace(old, new))
