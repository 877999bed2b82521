"""Which attributes name a feature."""

import re
from collections.abc import Iterable

_PARTS = ("(ada|block)_?(no)?", "(parsel|parcel)_?(no)?")
_NAMES = ("name", "ad", "adi", "nokta", "no", "id")


def naming_fields(titles: Iterable[str]) -> list[str]:
    """Block and parcel, or else its name. No other is taken, since that might be an owner's."""
    found = {title.lower(): title for title in titles}
    parts = [title for pattern in _PARTS for key, title in found.items() if re.fullmatch(pattern, key)]
    return parts or [found[key] for key in _NAMES if key in found][:1]


def joined_name(values: Iterable[object], otherwise: str) -> str:
    texts = ("" if value is None else str(value).strip(" \0") for value in values)
    return "/".join(filter(None, texts))[:60].encode(errors="replace").decode() or otherwise
