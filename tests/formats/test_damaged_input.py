"""Whatever the bytes, every tool ends in a result or a message."""

import json
import random

import pytest

import app
from geocore.formats.workbook import write_workbook
from geocore.messages import LANGUAGES
from geocore.tools.registry import TOOLS
from geocore.tools.saved import job_text
from tests.formats.samples import GAMA, m5
from tests.project.test_jobs import chain
from tests.support import ALL_EXAMPLES, EXAMPLES

PIECES = [
    *(bytes([byte]) for byte in b'\0\t\n\r "#,.;-+e0189|<>*\xff'),
    b"nan",
    b"1e11",
    b"1e-300",
    b"\n\n",
    "°".encode(),
]


def damaged(pick, data):
    for _ in range(pick.choice([1, 1, 2, 6])):
        at, reach = pick.randrange(len(data) + 1), pick.choice([0, 0, 1, 3, 40])
        patch = pick.choice(
            [pick.choice(PIECES), pick.choice(PIECES), b"", pick.randbytes(3), data[at // 2 : at // 2 + 30]]
        )
        data = data[:at] + patch + data[at + reach :] if pick.random() < 0.93 else data[:at]
    return data


def ask(action, data=b"", **fields):
    request = {"action": action, "language": LANGUAGES[len(data) % 2], "names": [""], "sizes": [len(data)]} | fields
    reply = json.loads(app.handle(json.dumps(request), data))
    assert "value" in reply or reply["error"].strip()
    return reply.get("value")


def survive(tool, state, key, data, rounds, seed=0):
    pick = random.Random(seed)
    for turn in range(rounds):
        if opened := ask(
            "open", damaged(pick, data) if turn else pick.randbytes(300), project=False, tool=tool, input=key
        ):
            changed = state | {"inputs": state["inputs"] | {key: opened["input"]}}
            ask("preview", tool=tool, state=changed)
            if "key" not in opened:
                ask("grid", tool=tool, state=changed, input=key, offset=None, fault=None)
            jobs = [changed | {"id": "a", "tool": tool}]
            if ask("compute", jobs=jobs, id="a"):
                images = {"a": {one["key"]: "" for one in ask("charts", jobs=jobs, id="a", full=False)["charts"]}}
                assert ask("report", jobs=jobs, ids=["a"], name="", sheet={}, full=False, images=images)


@pytest.mark.sweep
@pytest.mark.parametrize(("tool", "one"), ALL_EXAMPLES)
def test_tables(tool, one):
    state = one.state()
    for key, name in one.files.items():
        data = (EXAMPLES / name).read_bytes()
        survive(tool.name, state, key, data if key == "drawing" else data[:1200].rpartition(b"\n")[0], 15)


@pytest.mark.parametrize(
    "make",
    [
        GAMA.encode,
        m5("Start-Line", ("A", "Rb", 1.5), ("1", "Rf", 1.0), ("1", "Rb", 1.2), ("B", "Rf", 1.1), "End-Line").encode,
        lambda: write_workbook([("a", ["from", "to", "dh"], [None] * 3, [["A", "B", 1.5], ["B", "A", -1.5]])]),
    ],
    ids=["gama", "m5", "xlsx"],
)
def test_other_files(make):
    survive("level", {"inputs": {}}, "observations", make(), 120)


@pytest.mark.parametrize("version", [1, 2])
def test_projects(version):
    pick, tool = random.Random(0), TOOLS["convert"]
    data = (job_text(tool.name, tool.normalise(tool.examples[0].state())) if version == 1 else chain()).encode()
    for _ in range(200):
        if (opened := ask("open", damaged(pick, data), project=True)) and (jobs := opened["project"]["jobs"]):
            ask("compute", jobs=jobs, id=jobs[0]["id"])
