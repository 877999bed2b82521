"""In the browser's Python, a parser that overflows its stack cannot be caught."""

import json

import pytest

from geocore.formats.nesting import parse_json
from geocore.messages import GeocoreError
from geocore.project.file import read_project
from geocore.tools.attachments import Attachment
from geocore.tools.convert.fits import saved_job
from geocore.tools.saved import saved_state

READERS = {
    "error.project_damaged": read_project,
    "error.no_single_job": lambda text: saved_state(text, ["level"]),
    "error.no_saved_fit": lambda text: saved_job(Attachment("fit.json", text.encode())),
}


@pytest.mark.parametrize("opening", ["[", '{"a":'])
@pytest.mark.parametrize("key", READERS)
def test_deep_nesting_is_refused(key, opening):
    with pytest.raises(GeocoreError) as refusal:
        READERS[key]('{"tools":' + opening * 200_000)
    assert refusal.value.message.key == key


def test_brackets_in_a_users_text_do_not_count():
    data = {"text": '\\"[{' * 500, "name": "\\"}
    assert parse_json(json.dumps([data, data])) == [data, data]
