"""A job loads its own tool alone, which is what keeps the page's first result early."""

import subprocess
import sys

import pytest

import geocore
from builder.environment import ROOT

SCRIPT = """
import sys, app
tool = app.TOOLS[sys.argv[1]]
app.Job(tool, tool.examples[0].state()).run()
print(*sys.modules)
"""
UNRELATED = {
    *("geocore.levelling", "geocore.geoid", "geocore.network", "geocore.epochs"),
    *("geocore.formats.instruments.fieldbook", "geocore.coordinates.projections.conic"),
}


@pytest.mark.parametrize(
    ("tool", "unwanted"),
    [
        ("transform", {"scipy", "geocore.data", *UNRELATED}),
        ("level", {"geocore.formats.stations"}),
        ("epoch", {"scipy"}),
    ],
)
def test_a_first_example_loads_no_other_tool(tool, unwanted):
    loaded = set(subprocess.check_output([sys.executable, "-c", SCRIPT, tool], cwd=ROOT, text=True).split())
    assert {name for name in loaded if name.endswith(".tool")} == {f"geocore.tools.{tool}.tool"}
    assert loaded & (unwanted | {"openpyxl", "geocore.formats.drawings.dxf"}) == set()


def test_the_library_gives_each_of_its_names_on_first_use():
    names = {}
    exec("from geocore import *", names)
    assert set(geocore.__all__) == set(names) - {"__builtins__"} == set(dir(geocore))
    assert names["fit_geoid"].__name__ == "fit_geoid" and not hasattr(geocore, "fit_geoids")
