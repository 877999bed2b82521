"""The catalogue against the keys that the sources name."""

import re

from builder.describe import WORDED_IN_PYTHON
from builder.environment import ROOT
from geocore.messages import catalogue
from geocore.tools.registry import TOOLS

SOURCES = [ROOT / "app.py", ROOT / "index.html", *ROOT.glob("geocore/**/*.py"), *ROOT.glob("static/**/*.js")]
TEXT = "\n".join(path.read_text(encoding="utf-8") for path in SOURCES)
ALWAYS_LITERAL = (
    "error",
    "warning",
    "verdict",
    "left_out",
    "plot",
    "cli",
    "report",
    "preview",
    "choice",
    "route",
    "where",
)


def test_every_key_in_the_sources_is_in_the_catalogue():
    named = set(
        re.findall(r'(?:Message\(\s*|GeocoreError\(\s*|\bt\(|words\[|data-text=|data-label=)"([a-z][\w.-]+)"', TEXT)
    )
    named |= set(re.findall(rf'"((?:{"|".join(ALWAYS_LITERAL)})\.\w+)"', TEXT)) - {"report.html"}
    named |= {f"column.{key}" for key in re.findall(r'\bcolumn\(\s*"(\w+)", [^b]', TEXT)}
    for kind, prefix in (("Figure", "figure"), ("Chart", "chart")):
        topics = re.findall(rf'\b{kind}\("(\w+)",[^"\n]*\n', TEXT)
        named |= {f"{start}.{topic}" for topic in topics for start in (prefix, "about")}
    assert len(named) > 300 and named - catalogue("en").keys() == set()


def test_no_message_is_unused():
    keys = [key.removesuffix(".one") for key in catalogue("en") if key.partition(".")[0] in ALWAYS_LITERAL]
    assert set(keys) - set(re.findall(r"""["']([\w.]+)(?=["'])""", TEXT)) == set()


def test_the_page_asks_for_no_text_that_its_script_lacks():
    page = "\n".join(path.read_text(encoding="utf-8") for path in SOURCES if path.suffix != ".py")
    topics = {option.topic or option.key for tool in TOOLS.values() for option in tool.options}
    assert (set(re.findall(r'["`](\w+)\.[\w$]', page)) | topics) & set(WORDED_IN_PYTHON) == set()
