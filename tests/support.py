"""What the tests share: data files, running a tool, and made-up networks."""

import csv
import os
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

import geocore
from geocore.report.cells import as_json
from geocore.tools.attachments import Attachment, drawing_attachment
from geocore.tools.job import Job
from geocore.tools.registry import TOOLS

DATA = Path(__file__).parent / "data"
REFERENCE = Path(os.environ.get("GEOCORE_REFERENCE_DATA") or DATA / "unset").resolve()
EXAMPLES = Path(geocore.__file__).parent / "examples"
ALL_EXAMPLES = [pytest.param(tool, one, id=one.key) for tool in TOOLS.values() for one in tool.examples]
ARC_SECOND = np.pi / 648_000


def example(name):
    return (EXAMPLES / f"{name}.csv").read_text(encoding="utf-8")


def published(name):
    return rows((DATA / "idil" / f"{name}.csv").read_text(encoding="utf-8"))


def reference(name):
    if not REFERENCE.is_dir():
        pytest.skip("GEOCORE_REFERENCE_DATA does not name a folder of reference data")
    return REFERENCE / name


def rows(text):
    return list(csv.DictReader(text.splitlines()))


def numbers(table, *keys):
    """The named columns of a list of rows; one key gives a vector."""
    block = np.array([[np.nan if row[key] is None else float(row[key]) for key in keys] for row in table])
    return block[:, 0] if len(keys) == 1 else block


def as_text(header, *columns, prefix="P"):
    """A clean table of named points."""
    lines = (f"{prefix}{at}," + ",".join(map(repr, row)) for at, row in enumerate(np.column_stack(columns).tolist(), 1))
    return "\n".join([header, *lines]) + "\n"


def as_input(content):
    """Of a text, a grid's bytes, or drawings by their names."""
    if isinstance(content, dict):
        return drawing_attachment(list(content.items())).as_input()
    return Attachment("file.gtx", content).as_input() if isinstance(content, bytes) else {"text": content}


def job(tool, answers=(), **given):
    """Each keyword is an input's content, or an option; `from_` stands for "from". Answers go to every input."""
    keys = {one.key for one in TOOLS[tool].inputs}
    inputs = {key: as_input(content) | {"answers": dict(answers)} for key, content in given.items() if key in keys}
    options = {key.rstrip("_"): value for key, value in given.items() if key not in keys}
    return Job(TOOLS[tool], {"inputs": inputs, "options": options})


def run(tool, **given):
    """The JSON of a tool's report, with its summary and tables moved to the top."""
    output = as_json(job(tool, **given).run())
    return output["summary"] | output["tables"] | {"warnings": "\n".join(output["warnings"])}


def asked(result):
    """The open questions, each with what is assumed."""
    return {row["question"]: row["choice"] for row in result["questions"] if row["open"]}


def check(result, name):
    """The row of one check."""
    return next(row for row in result["checks"] if row["name"] == name)


def objections(result):
    return {row["name"]: row["state"] for row in result["checks"] if row["state"] in ("doubt", "failed")}


def flagged(table, key="outlier"):
    return [row["id"] for row in table if row[key]]


@contextmanager
def refused(*phrases):
    with pytest.raises(geocore.GeocoreError) as caught:
        yield
    for phrase in phrases:
        assert phrase in str(caught.value)


def close(found, expected, tolerance):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)


def random_network(rng, count, extra):
    """A connected network: start and end indices, differences with 2 mm/√km of noise, lengths and true heights."""
    start = np.append([rng.integers(at) for at in range(1, count)], rng.integers(count, size=extra))
    end = np.append(np.arange(1, count), (start[count - 1 :] + rng.integers(1, count, size=extra)) % count)
    heights, lengths = rng.uniform(0, 900, count), rng.uniform(0.2, 4, len(start))
    return start, end, heights[end] - heights[start] + rng.normal(0, 0.002 * np.sqrt(lengths)), lengths, heights
