import re
from string import Formatter

import pytest

from geocore.formats.tables.layout import role_label
from geocore.messages import LANGUAGES, Message, catalogue
from geocore.tools.job import Job
from geocore.tools.registry import TOOLS
from geocore.transform.models import MODELS, REDUCED

ENGLISH = catalogue("en")


def fields(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name}


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_every_text_is_translated_with_the_same_facts(language):
    texts = catalogue(language)
    assert texts.keys() == ENGLISH.keys()
    assert [key for key, text in texts.items() if not text or fields(text) != fields(ENGLISH[key])] == []
    sentences = [key for key, text in ENGLISH.items() if re.search(r"[a-z]{3,} [a-z]{3,} [a-z]{2,}", text)]
    assert [key for key in sentences if texts[key] == ENGLISH[key]] == []


@pytest.mark.parametrize("tool", TOOLS.values(), ids=TOOLS)
def test_every_part_of_a_form_has_its_label(tool):
    labels = [Message(f"{prefix}.{tool.name}") for prefix in ("tool", "title", "intro", "steps", "method")]
    for option in tool.options:
        labels += [option.label, *map(option.choice_label, option.choices)]
    for example in tool.examples:
        job, labels = Job(tool, example.state()), [*labels, Message(f"example.{example.key}")]
        for one in tool.inputs:
            labels += [
                job.label(one.key),
                Message(f"hint.{tool.name}.{one.key.rpartition('_')[0] if one.series else one.key}"),
                *map(role_label, one.layout(job).roles),
            ]
    assert {label.key for label in labels} - ENGLISH.keys() == set()


def test_every_model_has_its_labels():
    keys = {f"{prefix}.{name}" for name in REDUCED for prefix in ("model", "family")}
    for name, model in MODELS.items():
        keys |= {
            f"model.{name}",
            f"equation.{name}",
            *(f"{kind}.{key}" for key in model.kinds for kind in ("parameter", "symbol")),
        }
    assert keys - ENGLISH.keys() == set()


def test_long_lists_and_the_singular():
    assert Message("error.unknown_names", names=list(range(20))).text().endswith("10, 11 and 8 more.")
    assert Message("verdict.applied", count=1).text().startswith("The point was")


def test_turkish_as_surveyors_write_it():
    texts = catalogue("tr")
    assert [key for key, text in texts.items() if re.search(r"\bKOH\b|Çevirme|\b\w+_(east|north|up)\b", text)] == []
    assert Message("verdict.agree", count=7, scatter="10 mm").text("tr") == "7 nokta uyuşumlu, m0 = ±10 mm"
