"""JSON that is nested too deeply must not reach the parser, whose overflow would end the browser's Python."""

import json
import re
from typing import Any

import numpy as np

STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?')
_NO_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_DEEPEST = 60


def is_too_deep(data: bytes) -> bool:
    brackets = np.frombuffer(STRING.sub(b"", data).translate(None, _NO_BRACKETS), np.uint8)
    return bool(np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1)).max(initial=0) > _DEEPEST)


def parse_json(text: str) -> Any:
    """Raises ValueError, as `json.loads` does."""
    if is_too_deep(text.encode()):
        raise ValueError("nested too deeply")
    return json.loads(text)
