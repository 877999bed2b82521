"""Turning points, whose names come up again in every level book though the staff stood elsewhere."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from geocore.deformation.epoch import Epoch
from geocore.formats.instruments.visits import Visits
from geocore.formats.questions import Inquiry
from geocore.messages import Message

_JUMP = 0.03  # metres; marks that move by more do not go up and down at random


@dataclass(frozen=True)
class Passing:
    """Of one epoch's points."""

    sure: frozenset[str] = frozenset()
    once: tuple[str, ...] = ()  # the book turned on each of these once, and never came back
    named_so: frozenset[str] = frozenset()  # as turning points are

    @classmethod
    def of(cls, visits: Visits | None, meant: Collection[str]) -> "Passing":
        """Those that are `meant` have been named as marks by the user."""
        if visits is None:
            return cls()
        by_line = {visit.name for visit in visits.sighted.values() if visit.name != visit.point}
        sure = frozenset(visits.unkept() | by_line)
        once = tuple(one.name for one in visits.passed_once() if one.name not in sure and one.name not in meant)
        return cls(sure, once, frozenset(visits.turned_on()))


def _family(name: str) -> str:
    return re.sub(r"\d", "", name)


def _jumping(first: Epoch, later: Epoch, names: Collection[str]) -> set[str]:
    """The families of these names in which some points rose far, and others sank."""
    changes = {
        name: later.coordinates[later.index[name], 2] - first.coordinates[first.index[name], 2]
        for name in first.names
        if name in later.index
    }
    others = [change for name, change in changes.items() if name not in names]
    usual, signs = np.median(others or [*changes.values()] or [0]), defaultdict(set)
    for name in changes.keys() & names:
        if abs(changes[name] - usual) > _JUMP:
            signs[_family(name)].add(changes[name] > usual)
    return {family for family, own in signs.items() if len(own) == 2}


def not_compared(inquiry: Inquiry, epochs: Sequence[Epoch], found: Sequence[Passing]) -> list[frozenset[str]]:
    """One question settles it for all epochs."""
    once = dict.fromkeys(name for one in found for name in one.once)
    if not once:
        return [one.sure for one in found]
    passed = once.keys() | {name for one in found for name in one.sure}
    jumping = {family for later in epochs[1:] for family in _jumping(epochs[0], later, passed)}
    likely = [{name for name in one.once if name in one.named_so or _family(name) in jumping} for one in found]
    shared = [name for name in once if sum(name in own for own in likely) > 1]
    choices = {"turning": Message("choice.turning_points"), "marks": Message("choice.marks")}
    if not jumping and all(name.isdigit() for name in shared):
        choices = dict(reversed(choices.items()))
    if shared and inquiry.ask("turning", Message("question.turning", names=shared), choices) == "turning":
        return [one.sure | own for one, own in zip(found, likely, strict=True)]
    return [one.sure for one in found]


def set_apart(epoch: Epoch, names: Collection[str], key: str) -> tuple[Epoch, frozenset[str]]:
    """With these points under names that no other epoch has, and those names."""
    if not (own := {name: f"{name}@{key}" for name in names}):
        return epoch, frozenset()
    return renamed(epoch, own), frozenset(own.values())


def renamed(epoch: Epoch, names: Mapping[str, str]) -> Epoch:
    return replace(epoch, names=tuple(names.get(name, name) for name in epoch.names))
