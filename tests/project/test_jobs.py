"""Projects with many jobs. data/project_version_2.json was saved by the page, and is never edited."""

import gc
import json
import weakref

import pytest

from geocore.cli import main
from geocore.project.file import job_entry, read_project
from geocore.project.results import Results
from geocore.report.cells import as_json
from tests.support import ALL_EXAMPLES, DATA, asked, check, close, example, numbers, refused, run

COMMON = example("idil_common_points")


def entry(identity, tool, links=None, options=None, **texts):
    inputs = {key: {"text": text} for key, text in texts.items()}
    links = {key: {"job": source} for key, source in (links or {}).items()}
    return {
        "id": identity,
        "tool": tool,
        "name": identity.upper(),
        "inputs": inputs,
        "options": options or {},
        "links": links,
    }


def text_of(*jobs, **more):
    return json.dumps({"format": "geocore-project", "version": 2, "name": "İdil", "jobs": jobs} | more)


def chain(epoch="2005.0", system="TUREF/TM42", **options):
    """Stations are moved, projected and transformed. The linked texts are out of date."""
    return text_of(
        entry("t", "transform", {"apply": "c"}, options, common=COMMON, apply="OLD 1.0 2.0"),
        entry("c", "convert", {"points": "e"}, {"to": system}),
        entry("e", "epoch", options={"to": epoch, "system": "TUREF/geocentric"}, stations=example("idil_stations")),
    )


def result(text, identity, results=None):
    output = as_json((results or Results()).of(read_project(text), identity).report)
    return output["summary"] | output["tables"]


def test_a_job_takes_what_its_sources_give_now():
    results = Results()
    first = result(chain(), "t", results)
    close(numbers(first["applied"], "east", "north")[3], [487024.143, 4133826.936], 0.03)  # N1, as published in ED50
    assert check(first, "sources")["state"] == "passed" and "the result of the job C" in first["route"]
    later = result(chain("2015.0"), "t", results)
    shifts = run(
        "epoch",
        stations=example("idil_stations_2005"),
        to="2015.0",
        from_="2005.0",
        velocities=example("idil_stations"),
    )["shifts"]
    moved = numbers(later["applied"], "east", "north") - numbers(first["applied"], "east", "north")
    close(moved, numbers(shifts, "de", "dn"), 0.001)
    assert results.of(read_project(chain("2015.0")), "t") is results.of(read_project(chain("2015.0")), "t")


def test_a_system_that_came_with_a_result_follows_it_until_the_user_sets_another():
    def project(zone, sent, own):
        taker = entry("b", "convert", {"points": "a"}, {"from": own, "to": "ED50/geodetic"})
        taker["links"]["points"]["options"] = {"from": sent}
        return text_of(
            entry("a", "convert", options={"from": "ED50/TM42", "to": zone}, points=example("idil_ed50")), taker
        )

    same = result(project("ED50/TM42", "ED50/TM42", "ED50/TM42"), "b")
    changed = result(project("ED50/UTM37N", "ED50/TM42", "ED50/TM42"), "b")
    assert changed["source"] == "ED50/UTM37N"
    close(numbers(changed["points"], "lat", "lon"), numbers(same["points"], "lat", "lon"), 1e-10)
    assert result(project("ED50/TM42", "ED50/TM42", "ED50/TM39"), "b")["source"] == "ED50/TM39"


def test_a_source_that_has_left_the_fits_zone_is_refused():
    with refused("Points to transform", "TUREF/TM39", "TUREF/TM42"):
        result(chain(system="TUREF/TM39", source_system="TUREF/TM42"), "t")


@pytest.mark.parametrize(
    ("common", "assessment"),
    [(COMMON.replace("491304.8864", "491305.8864"), "bad"), ("\n".join(COMMON.split("\n")[:3]), "doubt")],
)
def test_a_result_is_no_better_than_its_source(common, assessment):
    taker = entry("c", "convert", {"points": "t"}, {"from": "ED50/TM42", "to": "ED50/geodetic"})
    found = result(text_of(entry("t", "transform", common=common, apply=example("idil_new_points")), taker), "c")
    assert found["assessment"] == assessment and "The job T" in found["verdict"]


def test_a_source_that_gives_nothing_is_named_and_its_old_text_is_not_used():
    with refused("the job C", "the job E", "cannot be computed"):
        result(chain("no epoch"), "t")
    taker = entry(
        "c", "convert", {"points": "t"}, {"from": "ED50/TM42", "to": "ED50/geodetic"}, points="A 490000.0 4133000.0"
    )
    with refused("The job T no longer gives"):
        result(text_of(entry("t", "transform", common=COMMON), taker), "c")


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (text_of(entry("a", "level"), entry("a", "geoid")), "jobs.id"),
        (text_of(entry("a", "convert", {"points": "a"})), "jobs.links"),
        (text_of(entry("a", "convert", {"points": "gone"})), "jobs.links"),
        (text_of(entry("a", "convert", {"lines": "b"}), entry("b", "epoch")), "jobs.1.links"),
        (text_of(entry("a", "astrology")), "jobs.1"),
        (text_of(entry("a", "level") | {"colour": "red"}), "level"),
        (text_of(entry("a", "level") | {"inputs": {"known": {"text": "", "file": {}}}}), "level.known"),
        (text_of(files={}), "files"),
        (text_of(name=1), "name"),
    ],
)
def test_what_is_not_understood_refuses_the_whole_file(text, phrase):
    with refused(f'"{phrase}"', "Nothing was changed"):
        read_project(text)


def test_a_version_2_project_opens_whole():
    text = (DATA / "project_version_2.json").read_text(encoding="utf-8")
    stored, opened = json.loads(text), read_project(text)
    assert (opened.name, opened.sheet) == (stored["name"], stored["sheet"])
    for saved, job in zip(stored["jobs"], map(job_entry, opened.jobs), strict=True):
        assert all(
            job[key].items() >= part.items() if isinstance(part, dict) else job[key] == part
            for key, part in saved.items()
        )
    assert [Results().of(opened, job.id).report.assessment for job in opened.jobs] == ["good", "good", "doubt", "good"]


def test_the_command_line(tmp_path, capsys):
    def output(*arguments, status=0):
        assert main([*map(str, arguments)]) == status
        printed = capsys.readouterr()
        return printed.err or json.loads(printed.out)

    path, jobs = tmp_path / "project.json", json.loads(chain())["jobs"]
    path.write_text(
        text_of(entry("blank", "transform"), *jobs, entry("u", "transform", options={"exclude": ["N3"]}, common=COMMON))
    )
    whole = output("run", path, "--json")
    assert [(one["key"], one["name"]) for one in whole["jobs"]] == [
        ("transform", "T"),
        ("convert", "C"),
        ("epoch", "E"),
        ("transform-2", "U"),
    ]
    assert [whole["summary"][key]["dof"] for key in ("transform", "transform-2")] == [6, 4]
    assert list(output("run", path, "--json", "--job", "U")["summary"]) == ["transform-2"]
    assert "T, U. Choose one with --job" in output("run", path, "--json", "--tool", "transform", status=2)
    assert "T, U. Choose one with --job" in output("transform", path, status=2)
    assert "X" in output("run", path, "--job", "X", status=2)
    assert (
        output("transform", path, "--job", "T", "--json")["tables"]["applied"] == whole["tables"]["transform.applied"]
    )
    (tmp_path / "own.txt").write_text("MINE 490000.0 4133500.0")
    assert (
        output("transform", path, "--job", "T", "--apply", tmp_path / "own.txt", "--json")["tables"]["applied"][0]["id"]
        == "MINE"
    )

    old = output("run", DATA / "project_version_1.json", "--json")
    assert list(old) == ["summary", "tables", "warnings"] and "level.points" in old["tables"]
    assert list(old["summary"]) == ["transform", "level", "geoid", "epoch", "convert"]


def test_a_job_saved_without_its_failed_source_stays_in_doubt(tmp_path, capsys):
    source = entry("t", "transform", common=COMMON.replace("491304.8", "491305.8"), apply=example("idil_new_points"))
    taker = entry("c", "convert", {"points": "t"}, {"from": "ED50/TM42", "to": "ED50/geodetic"})
    (tmp_path / "project.json").write_text(text_of(source, taker))
    assert main(["convert", str(tmp_path / "project.json"), "--save", str(tmp_path / "job.json")]) == 0
    alone = result((tmp_path / "job.json").read_text(encoding="utf-8"), "convert")
    assert (alone["assessment"], asked(alone)) == ("doubt", {"detached": "yes"})


def test_a_long_chain_opens_and_is_computed_as_far_as_the_limit():
    first = entry("0", "convert", options={"from": "ED50/TM42", "to": "ED50/TM42"}, points=example("idil_ed50"))
    text = text_of(
        first, *(entry(str(at + 1), "convert", {"points": str(at)}, {"to": "ED50/TM42"}) for at in range(25))
    )
    close(numbers(result(text, "19")["points"], "east"), numbers(result(text, "0")["points"], "east"), 1e-5)
    with refused("More than 20 jobs"):
        result(text, "20")


@pytest.mark.parametrize(("tool", "one"), ALL_EXAMPLES)
def test_a_result_that_is_forgotten_is_freed_at_once(tool, one):
    """The page seldom looks for cycles, and has room for few large results."""
    results, project = Results(), read_project(text_of({"id": "a", "tool": tool.name} | one.state()))
    gc.disable()
    try:
        report = weakref.ref(results.of(project, "a").report)
        results.forget("a")
        assert report() is None
    finally:
        gc.enable()
