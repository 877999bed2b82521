"""Staff readings, from a digital level or a level book, grouped into set-ups and runs."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from statistics import fmean

from geocore.formats.files import refuse_stray_bytes
from geocore.messages import GeocoreError, Message

USUAL_SETUP = 60.0  # metres from staff to staff, for a tolerance where no distances were recorded
STATION_DIFFERENCE = 0.002  # metres between the two readings of one set-up


@dataclass(frozen=True)
class Sight:
    kind: str  # "back", "fore", "side" (intermediate), or "height" for a recorded height
    point: str  # empty for an unnamed turning point
    value: float
    distance: float | None
    line: int
    resolution: float  # of the value
    code: str = ""


@dataclass
class Line:
    """The records of one levelling line."""

    sights: list[Sight] = field(default_factory=list)
    readings: int | None = None  # to each staff in a set-up, if the method was recorded
    closing: Sight | None = None  # the height that its end should have


@dataclass(frozen=True)
class Target:
    """A point sighted from a set-up."""

    point: str
    reading: float
    length: float | None  # metres, from the backsight by way of the level
    line: int
    code: str = ""


@dataclass(frozen=True)
class Setup:
    start: str
    back: float
    line: int
    sides: tuple[Target, ...]
    end: Target
    has_foresight: bool = True  # otherwise the last intermediate sight ends the run

    def rise(self, target: Target) -> float:
        return self.back - target.reading


@dataclass
class Run:
    """Set-ups that each start where the one before ended."""

    setups: list[Setup]
    start_height: float | None = None  # as recorded
    closing: Sight | None = None
    code: str = ""  # of the start

    @property
    def rise(self) -> float:
        return sum(setup.rise(setup.end) for setup in self.setups)

    @property
    def length(self) -> float | None:
        return total_length(self.setups)


@dataclass
class Fieldbook:
    runs: list[Run] = field(default_factory=list)
    handwritten: bool = False  # a level book, in which every named point is meant
    warnings: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)  # worth knowing, but no reason for doubt

    def targets(self) -> Iterator[Target]:
        for run in self.runs:
            for setup in run.setups:
                yield from (*setup.sides, setup.end)

    def points(self) -> set[str]:
        return {target.point for target in self.targets()} | {run.setups[0].start for run in self.runs}


def total_length(setups: list[Setup]) -> float | None:
    lengths = [setup.end.length for setup in setups if setup.end.length is not None]
    return sum(lengths) if len(lengths) == len(setups) else None


def _length(*groups: list[Sight]) -> float | None:
    distances = [[sight.distance for sight in group if sight.distance is not None] for group in groups]
    return sum(map(fmean, distances)) if all(distances) else None


def _of_kind(group: list[Sight], kind: str) -> list[Sight]:
    return [sight for sight in group if sight.kind == kind]


def _begins_setup(sight: Sight, group: list[Sight], readings: int | None) -> bool:
    backs, fores = _of_kind(group, "back"), _of_kind(group, "fore")
    if any(other.point != sight.point for other in _of_kind(group, sight.kind)):
        return True
    if not (backs and fores):
        return sight.kind == "back" and bool(backs and _of_kind(group, "side"))
    if readings and min(len(backs), len(fores)) >= readings:
        return True
    if group[-1].kind == "height" and group[-1].point == fores[0].point:
        return True
    # With no method and one name for all turning points, a backsight after a complete pair moves on.
    return not readings and sight.kind == "back" and len(backs) == len(fores) and backs[0].point == fores[0].point


def _groups(line: Line) -> Iterator[list[Sight]]:
    """The records of each set-up, whatever the order of its readings."""
    group: list[Sight] = []
    for sight in line.sights:
        if sight.kind in ("back", "fore") and _begins_setup(sight, group, line.readings):
            yield group
            group = []
        group.append(sight)
    yield group


def _setup(group: list[Sight]) -> Setup | None:
    backs, fores = _of_kind(group, "back"), _of_kind(group, "fore")
    if not backs:
        return None
    targets = [Target(s.point, s.value, _length(backs, [s]), s.line, s.code) for s in _of_kind(group, "side")]
    if fores:
        reading = fmean(sight.value for sight in fores)
        targets.append(Target(fores[0].point, reading, _length(backs, fores), fores[0].line, fores[0].code))
    if not targets:
        return None
    first = min(sight.line for sight in backs + fores) if fores else targets[-1].line
    back = fmean(sight.value for sight in backs)
    return Setup(backs[0].point, back, first, tuple(targets[:-1]), targets[-1], bool(fores))


def _recorded(group: list[Sight], target: Target) -> Sight | None:
    later = (one for one in _of_kind(group, "height") if one.line >= target.line)
    return next((one for one in later if one.point == target.point), None)


def _doubts(group: list[Sight], setup: Setup, height: Sight | None) -> Iterator[Message]:
    """Where a set-up's readings disagree with each other, or with the heights recorded from the backsight's."""
    backs, fores = _of_kind(group, "back"), _of_kind(group, "fore")
    rises = [back.value - fore.value for back, fore in zip(backs, fores, strict=False)]
    if len(backs) != len(fores) > 0:
        yield Message("warning.uneven_setup", line=backs[0].line)
    elif rises and max(rises) - min(rises) > STATION_DIFFERENCE:
        yield Message("warning.station_difference", line=backs[0].line, gap=1000 * (max(rises) - min(rises)))
    for target in (*setup.sides, setup.end):
        if height and (recorded := _recorded(group, target)):
            gap = recorded.value - height.value - setup.rise(target)
            if abs(gap) > max(1e-4, 2.1 * max(recorded.resolution, backs[0].resolution)):
                yield Message("warning.recorded_height", line=recorded.line, name=target.point, gap=1000 * gap)


def _add_line(book: Fieldbook, line: Line) -> None:
    run: Run | None = None
    recorded: dict[str, Sight] = {}
    for group in _groups(line):
        first = min((sight.line for sight in group if sight.kind != "height"), default=0)
        recorded |= {one.point: one for one in _of_kind(group, "height") if not first or one.line < first}
        if (setup := _setup(group)) is None:
            if first:
                book.warnings.append(Message("warning.unfinished_setup", line=first))
            continue
        height, last = recorded.get(setup.start), run.setups[-1] if run else None
        book.warnings += _doubts(group, setup, height)
        if run is None or last is None or last.end.point != setup.start:
            if last and last.has_foresight:
                book.warnings.append(Message("warning.broken_line", line=first, last=last.end.point, name=setup.start))
            run = Run([], height.value if height else None, code=_of_kind(group, "back")[0].code)
            book.runs.append(run)
        run.setups.append(setup)
        if setup.has_foresight:
            recorded = {}
        if after := _recorded(group, setup.end):
            recorded[setup.end.point] = after
    if run and line.closing and line.closing.line >= run.setups[-1].end.line:
        run.closing = line.closing


def reduce_readings(lines: list[Line], warnings: list[Message], notes: list[Message]) -> Fieldbook:
    """Recompute every set-up, and warn where the instrument recorded something else."""
    book = Fieldbook(warnings=warnings, notes=notes)
    for line in lines:
        refuse_stray_bytes((sight.line, sight.point) for sight in line.sights)
        _add_line(book, line)
    if not book.runs:
        raise GeocoreError("error.no_observations")
    return book
