"""Messages as a key and its facts. The wording, in each language, is in `locale/`."""

import json
from functools import cache
from pathlib import Path
from typing import Any

LANGUAGES = ("en", "tr")
_LISTED = 12


@cache
def catalogue(language: str) -> dict[str, str]:
    """Every text of one language, by key."""
    texts: dict[str, str] = json.loads((Path(__file__).parent / "locale" / f"{language}.json").read_bytes())
    return texts


class Message:
    """Something to tell the user, not yet put into a language."""

    def __init__(self, key: str, /, **facts: Any) -> None:
        self.key = key
        self.facts = facts

    def text(self, language: str = "en") -> str:
        facts = {name: _wording(fact, language) for name, fact in self.facts.items()}
        texts = catalogue(language)
        singular = texts.get(f"{self.key}.one") if facts.get("count") == 1 else None
        return (singular or texts[self.key]).format(**facts)

    def __repr__(self) -> str:
        return self.text()


def _wording(fact: Any, language: str) -> Any:
    if isinstance(fact, Message):
        return fact.text(language)
    if not isinstance(fact, list | tuple):
        return fact
    shown = ", ".join(str(_wording(item, language)) for item in fact[:_LISTED])
    if len(fact) > _LISTED:
        return Message("list.more", shown=shown, count=len(fact) - _LISTED).text(language)
    return shown


class GeocoreError(ValueError):
    """Input that cannot be computed. `str(error)` names the cause and the line or point."""

    def __init__(self, key: str, /, **facts: Any) -> None:
        super().__init__(key)
        self.message = self.cause = Message(key, **facts)  # the message may be headed by its field later
        self.field: str | None = None  # the input or option at fault, where one is known

    def __str__(self) -> str:
        return self.message.text()
