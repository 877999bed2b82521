"""From set-ups to the height differences between the points that the network keeps."""

from dataclasses import dataclass
from itertools import pairwise

from geocore.formats.instruments.fieldbook import Fieldbook, Setup, total_length
from geocore.formats.instruments.visits import Visits
from geocore.messages import Message


@dataclass(frozen=True)
class Leg:
    """A height difference over one set-up or several."""

    start: str
    end: str
    rise: float
    length: float | None  # metres
    setups: int
    line: int
    is_side: bool = False  # an intermediate sight


def _summed(start: str, end: str, setups: list[Setup]) -> Leg:
    rise, is_side = sum(setup.rise(setup.end) for setup in setups), not setups[-1].has_foresight
    return Leg(start, end, rise, total_length(setups), len(setups), setups[0].line, is_side)


def _section(start: str, setups: list[Setup], visits: Visits) -> list[Leg]:
    """A section that returns to its start is cut in three, so that it is a loop and not a line run twice."""
    names = [start, *(visits.sighted[setup.end].name for setup in setups)]
    cuts = {0, len(setups)}
    if names[0] == names[-1]:
        half = len(setups) // 2
        cuts |= {half, (half + len(setups)) // 2}
    return [_summed(names[first], names[last], setups[first:last]) for first, last in pairwise(sorted(cuts))]


def make_legs(book: Fieldbook, visits: Visits) -> list[Leg]:
    """A turning point from which intermediate sights were taken stays in the network."""
    legs = []
    for run, first in zip(book.runs, visits.starts, strict=True):
        start, pending = first.name, []
        for setup, following in zip(run.setups, [*run.setups[1:], None], strict=True):
            for side in setup.sides:
                legs.append(Leg(start, visits.sighted[side].name, setup.rise(side), side.length, 1, side.line, True))
            pending.append(setup)
            end = visits.sighted[setup.end]
            if end.kept or following is None or following.sides or not following.has_foresight:
                legs += _section(start, pending, visits)
                start, pending = end.name, []
    for leg in legs:
        if leg.start == leg.end:
            book.warnings.append(Message("warning.closed_run", line=leg.line, name=leg.start, closure=1000 * leg.rise))
    return [leg for leg in legs if leg.start != leg.end]
