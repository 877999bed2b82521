"""A job loads its own tool alone, which is what keeps the page's first result early."""

import subprocess
import sys

import pytest

from builder.environment import ROOT

SCRIPT = """
import sys, app
tool = app.TOOLS[sys.argv[1]]
app.Job(tool, tool.examples[0].state()).run()
print(*sys.modules)
"""


@pytest.mark.parametrize(
    ("tool", "unwanted"),
    [("transform", {"scipy", "geocore.data"}), ("level", {"geocore.formats.stations"}), ("epoch", {"scipy"})],
)
def test_a_first_example_loads_no_other_tool(tool, unwanted):
    loaded = set(subprocess.check_output([sys.executable, "-c", SCRIPT, tool], cwd=ROOT, text=True).split())
    assert {name for name in loaded if name.endswith(".tool")} == {f"geocore.tools.{tool}.tool"}
    assert loaded & (unwanted | {"openpyxl", "geocore.formats.drawings.dxf"}) == set()
