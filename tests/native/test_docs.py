"""The examples in the documentation are run, and its links followed."""

import doctest
import re
import shlex
import shutil

import pytest

from builder.environment import ROOT
from geocore.cli import main
from geocore.coordinates.catalogue import find_system
from geocore.messages import LANGUAGES, catalogue
from geocore.project.file import read_project
from geocore.project.results import Results
from tests.support import EXAMPLES


def text(page):
    return (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")


def blocks(page, kind):
    found = re.findall(rf"```{kind}\n(.*?)```", text(page), re.DOTALL)
    assert found
    return found


@pytest.mark.parametrize("page", ["deformation", "drawings", "fieldwork", "idil", "library", "networks", "systems"])
def test_commands_print_the_lines_shown(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(EXAMPLES, tmp_path / "examples"))
    printed = []
    for line in "".join(blocks(page, "console")).splitlines():
        if line.startswith("$ geocore "):
            assert main(shlex.split(line)[2:]) == 0, line
            printed = [line.split() for line in capsys.readouterr().out.splitlines()]
        else:
            assert line.split() in printed


def test_python_examples():
    result = doctest.testfile(str(ROOT / "docs" / "library.md"), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


def test_the_project_and_the_systems_shown():
    project = read_project(blocks("projects", "json")[0])
    assert [len(Results().of(project, job.id).report.table("points")) for job in project.jobs] == [1, 1]
    names = re.findall(r"`((?:TUREF|ED50|WGS84|custom)/[^`]+)`", text("systems"))
    assert names and all(map(find_system, names))


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_manual_names_controls_as_the_page_does(language):
    named = set(re.findall(r"\*\*(.+?)\*\*", " ".join(text(f"manual/{language}").split())))
    assert len(named) > 30 and named - set(catalogue(language).values()) == set()


def test_links():
    pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
    links = [page.parent / link for page in pages for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))]
    assert links and [link for link in links if not link.exists()] == []
