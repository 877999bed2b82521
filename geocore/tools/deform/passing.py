"""Turning points, whose names come up again in every level book though the staff stood elsewhere."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from geocore.deformation.epoch import Epoch
from geocore.formats.instruments.visits import Visits
from geocore.formats.questions import Inquiry
from geocore.messages import Message


@dataclass(frozen=True)
class Passing:
    """Of one epoch's points."""

    sure: frozenset[str] = frozenset()
    likely: tuple[str, ...] = ()

    @classmethod
    def of(cls, visits: Visits | None, meant: Collection[str]) -> "Passing":
        """Those that are `meant` have been named as marks by the user."""
        if visits is None:
            return cls()
        by_line = {visit.name for visit in visits.sighted.values() if visit.name != visit.point}
        sure = frozenset(visits.unkept() | by_line)
        return cls(sure, tuple(name for name in visits.turned_on() if name not in sure and name not in meant))


def not_compared(inquiry: Inquiry, epochs: list[Passing]) -> list[frozenset[str]]:
    """One question settles it for all epochs."""
    likely = list(dict.fromkeys(name for one in epochs for name in one.likely))
    shared = [name for name in likely if sum(name in one.likely for one in epochs) > 1]
    choices = {"turning": Message("choice.turning_points"), "marks": Message("choice.marks")}
    if all(name.isdigit() for name in shared):
        choices = dict(reversed(choices.items()))
    if shared and inquiry.ask("turning", Message("question.turning", names=shared), choices) == "turning":
        return [one.sure | set(one.likely) for one in epochs]
    return [one.sure for one in epochs]


def set_apart(epoch: Epoch, names: Collection[str], key: str) -> tuple[Epoch, frozenset[str]]:
    """With these points under names that no other epoch has, and those names."""
    own = {name: f"{name}@{key}" for name in names}
    return replace(epoch, names=tuple(own.get(name, name) for name in epoch.names)), frozenset(own.values())
