"""A tool's options as a class: each attribute declares one, and gives its value with its type.

A value is checked when it is first needed, so that a half-typed field does not stop the preview of an input.
"""

from dataclasses import replace
from typing import Any, Generic, TypeVar

from geocore.coordinates.systems import System
from geocore.tools.declarations import Option, When
from geocore.tools.job import Job

Value = TypeVar("Value")


class Settings:
    """The options of one job."""

    def __init__(self, job: Job) -> None:
        self.job = job

    @classmethod
    def options(cls) -> tuple[Option, ...]:
        """In the order of the form."""
        settings = (one for one in vars(cls).values() if isinstance(one, Setting))
        return tuple(option for setting in settings for option in setting.options())


class Setting(Generic[Value]):
    """The keywords are those of `Option`. The key is the attribute's name unless it is given."""

    kind: str

    def __init__(self, key: str = "", **form: Any) -> None:
        self.key, self._form = key, form

    def __set_name__(self, owner: type, name: str) -> None:
        self.key = self.key or name

    def __get__(self, settings: Settings, owner: type) -> Value:
        return self.read(settings.job)

    def options(self) -> tuple[Option, ...]:
        return (Option(self.key, self.kind, **self._form),)

    def read(self, job: Job) -> Value:
        return job.options[self.key]


class Choice(Setting[str]):
    """The first is the default."""

    kind = "choice"

    def __init__(self, *choices: str, **form: Any) -> None:
        super().__init__(choices=choices, **form)


class Flag(Setting[bool]):
    kind = "flag"


class Names(Setting[list[str]]):
    kind = "names"


class Parameters(Setting[dict[str, str]]):
    """The fields that are filled in, as typed."""

    kind = "parameters"

    def read(self, job: Job) -> dict[str, str]:
        return {name: text for name, text in job.options[self.key].items() if text.strip()}


class Text(Setting[str]):
    kind = "text"

    def read(self, job: Job) -> str:
        return job.options[self.key].strip()


class Offer(Text):
    kind = "offer"


class Number(Setting[float | None]):
    """Positive; None for an empty field."""

    kind, factor = "number", 1.0

    def read(self, job: Job) -> float | None:
        return job.number(self.key, self.factor)


class Millimetres(Number):
    """Typed in millimetres, and given in metres."""

    factor = 1e-3


class Epoch(Setting[float | None]):
    kind = "epoch"

    def read(self, job: Job) -> float | None:
        return job.epoch(self.key)


class NamedSystem(Setting[System | None]):
    kind = "system"

    def read(self, job: Job) -> System | None:
        return job.system(self.key)


Shared = TypeVar("Shared", bound=Settings)


class Part(Setting[Shared]):
    """Options that several tools have."""

    def __init__(self, shared: type[Shared], when: When | None = None) -> None:
        super().__init__()
        self._shared, self._when = shared, when or {}

    def options(self) -> tuple[Option, ...]:
        return tuple(replace(option, when=self._when) for option in self._shared.options())

    def read(self, job: Job) -> Shared:
        return self._shared(job)


def axes_choice(advanced: bool = False) -> Choice:
    return Choice("auto", "yx", "xy", advanced=advanced)


def decimal_choice() -> Choice:
    return Choice("auto", "point", "comma", advanced=True)
