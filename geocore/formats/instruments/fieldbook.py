"""From a digital level's staff readings to height differences between benchmarks."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from geocore.messages import GeocoreError, Message

_STATION_DIFFERENCE = 0.002  # metres between the two readings of one set-up


@dataclass(frozen=True)
class Sight:
    kind: str  # "back", "fore", "side" (intermediate), or "height" for a recorded height
    point: str
    value: float
    distance: float | None
    line: int
    resolution: float  # of the value


@dataclass(frozen=True)
class Leg:
    """A height difference over one set-up or several."""

    start: str
    end: str
    rise: float
    length: float | None  # metres
    setups: int
    line: int


@dataclass
class Fieldbook:
    """The set-ups of each levelling line, and the intermediate sights taken from them."""

    runs: list[list[Leg]] = field(default_factory=list)
    sides: dict[int, list[Leg]] = field(default_factory=dict)  # by the line number of their set-up
    heights: dict[int, float] = field(default_factory=dict)  # recorded for the backsight, by the same
    warnings: list[Message] = field(default_factory=list)

    def occurrences(self) -> Counter[str]:
        """How often each point is visited."""
        visits = Counter(leg.end for legs in (*self.runs, *self.sides.values()) for leg in legs)
        visits.update(run[0].start for run in self.runs)
        return visits

    def line_ends(self) -> set[str]:
        return {point for run in self.runs for point in (run[0].start, run[-1].end)}


def _mean(values: list[float]) -> float:
    return sum(values) / len(values)


def _length(*groups: list[Sight]) -> float | None:
    distances = [[sight.distance for sight in group if sight.distance is not None] for group in groups]
    return sum(map(_mean, distances)) if all(distances) else None


def _setups(sights: list[Sight]) -> Iterator[list[Sight]]:
    """A set-up ends where a back- or foresight goes to another point than before, whatever the order of readings."""
    group: list[Sight] = []
    points: dict[str, str] = {}
    for sight in sights:
        if sight.kind in ("back", "fore"):
            closed = len(points) == 2 and group[-1].kind == "height" and group[-1].point == points["fore"]
            moved = sight.kind == "back" and len(points) == 1 and any(one.kind == "side" for one in group)
            if closed or moved or points.get(sight.kind, sight.point) != sight.point:
                yield group
                group, points = [], {}
            points[sight.kind] = sight.point
        group.append(sight)
    yield group


def _doubts(group: list[Sight], legs: list[Leg], height: float | None) -> Iterator[Message]:
    """Where a set-up's readings disagree with each other, or with the heights recorded from the backsight's."""
    backs, fores = ([sight for sight in group if sight.kind == kind] for kind in ("back", "fore"))
    rises = [back.value - fore.value for back, fore in zip(backs, fores, strict=False)]
    if len(backs) != len(fores) > 0:
        yield Message("warning.uneven_setup", line=backs[0].line)
    elif rises and max(rises) - min(rises) > _STATION_DIFFERENCE:
        yield Message("warning.station_difference", line=backs[0].line, gap=1000 * (max(rises) - min(rises)))
    for leg in legs:
        if height is not None and (recorded := _recorded(group, leg)):
            gap = recorded.value - height - leg.rise
            if abs(gap) > max(1e-4, 2.1 * max(recorded.resolution, backs[0].resolution)):
                yield Message("warning.recorded_height", line=recorded.line, name=leg.end, gap=1000 * gap)


def _recorded(group: list[Sight], leg: Leg) -> Sight | None:
    return next((one for one in group if one.kind == "height" and one.point == leg.end and one.line >= leg.line), None)


def reduce_readings(lines: list[list[Sight]]) -> Fieldbook:
    """Recompute every set-up, and warn where the instrument recorded something else."""
    book = Fieldbook()
    for sights in lines:
        run: list[Leg] = []
        recorded: dict[str, float] = {}
        stayed = False  # the set-up before had intermediate sights only
        for group in _setups(sights):
            backs, fores, sides = ([s for s in group if s.kind == kind] for kind in ("back", "fore", "side"))
            first = min((sight.line for sight in backs + fores + sides), default=0)
            recorded |= {s.point: s.value for s in group if s.kind == "height" and (not first or s.line < first)}
            if not (backs and (fores or sides)):
                book.warnings += [Message("warning.unfinished_setup", line=first)] * bool(first)
                continue
            start, back = backs[0].point, _mean([sight.value for sight in backs])
            legs = [Leg(start, s.point, back - s.value, _length(backs, [s]), 1, s.line) for s in sides]
            if fores:  # otherwise the last intermediate sight ends the run
                rise = back - _mean([sight.value for sight in fores])
                legs.append(Leg(start, fores[0].point, rise, _length(backs, fores), 1, first))
            book.warnings += _doubts(group, legs, recorded.get(start))
            if run and run[-1].end != start:
                if not stayed:
                    book.warnings.append(Message("warning.broken_line", line=first, last=run[-1].end, name=start))
                book.runs.append(run)
                run = []
            leg, stayed = legs.pop(), not fores
            run.append(leg)
            book.sides[leg.line] = legs
            if start in recorded:
                book.heights[leg.line] = recorded[start]
            after = _recorded(group, leg)
            recorded = (recorded if stayed else {}) | ({leg.end: after.value} if after else {})
        book.runs += [run] * bool(run)
    if not book.runs:
        raise GeocoreError("error.no_observations")
    return book


def default_benchmarks(book: Fieldbook, known: Collection[str]) -> set[str]:
    """Points with a letter in their name, and numbers that have a known height and are visited once."""
    return {
        name for name, visits in book.occurrences().items() if not name.isdigit() or (name in known and visits == 1)
    }


def _summed(start: str, end: str, parts: list[Leg]) -> Leg:
    lengths = [part.length for part in parts if part.length is not None]
    length = sum(lengths) if len(lengths) == len(parts) else None
    return Leg(start, end, sum(part.rise for part in parts), length, len(parts), parts[0].line)


def join_setups(book: Fieldbook, benchmarks: Collection[str]) -> tuple[list[Leg], list[Message]]:
    """Sum the set-ups from benchmark to benchmark. The ends of a line always count as benchmarks."""
    visits, legs, warnings = book.occurrences(), [], []

    def name_of(point: str, line: int) -> str:
        """A turning point that must be kept gets a name of its own if its number is used again."""
        return point if point in benchmarks or visits[point] == 1 else f"{point}@{line}"

    for run in book.runs:
        start, pending = run[0].start, []
        for leg, following in zip(run, [*run[1:], None], strict=True):
            for side in book.sides[leg.line]:
                legs.append(Leg(start, name_of(side.end, side.line), side.rise, side.length, 1, side.line))
            pending.append(leg)
            if following and leg.end not in benchmarks and not book.sides[following.line]:
                continue
            end = name_of(leg.end, leg.line) if following else leg.end
            if start == end and (half := len(pending) // 2):  # a loop needs a second point to be adjusted
                middle = name_of(pending[half - 1].end, pending[half - 1].line)
                legs.append(_summed(start, middle, pending[:half]))
                start, pending = middle, pending[half:]
            legs.append(_summed(start, end, pending))
            start, pending = end, []
    for leg in legs:
        if leg.start == leg.end:
            warnings.append(Message("warning.closed_run", line=leg.line, name=leg.start, closure=1000 * leg.rise))
    numbered = Counter(point for run in book.runs for point in {run[0].start, run[-1].end} if point.isdigit())
    joined = {name for name in benchmarks if name.isdigit() and visits[name] > 1} | {
        n for n, c in numbered.items() if c > 1
    }
    if joined:
        warnings.append(Message("warning.numbers_joined", names=sorted(joined)))
    return [leg for leg in legs if leg.start != leg.end], warnings
