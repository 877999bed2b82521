"""Checks as values. A result is as good as the worst of them, and nothing else sets its colour."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from geocore.formats.questions import Remedy
from geocore.messages import Message


class State(StrEnum):
    PASSED = "passed"
    DOUBT = "doubt"
    FAILED = "failed"
    NOT_MADE = "not_made"  # its text says why. Where that leaves a result unchecked, the state is doubt instead


class Assessment(StrEnum):
    GOOD = "good"
    DOUBT = "doubt"
    BAD = "bad"


@dataclass(frozen=True)
class Check:
    name: str  # the catalogue has its title under "check."
    state: State
    text: Message
    figure: float | None = None  # a test value, or a length in metres
    limit: float | None = None
    points: Sequence[str] = ()
    actions: tuple[Remedy, ...] = ()

    @property
    def title(self) -> Message:
        return Message(f"check.{self.name}")

    @property
    def objects(self) -> bool:
        return self.state in (State.DOUBT, State.FAILED)


def doubts(name: str, warnings: Sequence[Message]) -> list[Check]:
    """A check in doubt for each warning, or one that passed if there is none."""
    if not warnings:
        return [Check(name, State.PASSED, Message(f"passed.{name}"))]
    return [Check(name, State.DOUBT, warning, points=warning.facts.get("names", ())) for warning in warnings]


def merged(checks: Sequence[Check]) -> list[Check]:
    """A check that was made on several inputs has passed only if it passed on all, and then says so once."""
    listed, result = {check.name for check in checks if check.objects}, []
    for check in checks:
        if check.objects or check.name not in listed:
            result.append(check)
            listed.add(check.name)
    return result


def objected(checks: Iterable[Check]) -> set[str]:
    """The points and lines that the objecting checks name."""
    return {name for check in checks if check.objects for name in check.points}


def assess(checks: Iterable[Check]) -> Assessment:
    states = {check.state for check in checks}
    if State.FAILED in states:
        return Assessment.BAD
    return Assessment.DOUBT if State.DOUBT in states else Assessment.GOOD
