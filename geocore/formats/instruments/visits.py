"""Which visits to a point of one name were to the same point.

Surveyors use TP1 or 1.1 anew in every line. Joined, such points would bend the network, so the levelled heights must
agree first. The ends of lines, known heights and the points that the user names are always joined.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from math import sqrt

from geocore.formats.instruments.fieldbook import USUAL_SETUP, Fieldbook, Run, Target
from geocore.formats.questions import Inquiry
from geocore.messages import Message

_TURNING = re.compile(r"(?:t\.?p|c\.?p|w\.?p|dn|an|ap|ara|pl|[tdwç])?[ ._-]?[\d.,/-]*", re.IGNORECASE)
_TOLERANCE = 0.003, 0.012  # metres, and metres per √km, within which a turning point may have been used again
_GROSS = 0.05  # metres; a benchmark that misses by less is one point, and the tests will show the error
PLACEHOLDERS = (0, 10, 100, 1000)  # start heights that are typed when the true one is not known
_GROUND = -1  # stands among the runs for the datum of the known heights


@dataclass(eq=False)
class Visit:
    point: str
    line: int
    run: int
    rise: float  # from the start of its run
    is_end: bool
    code: str = ""
    origin: "Visit | None" = None  # the backsight from which it was levelled
    name: str = ""  # in the network
    kept: bool = False  # otherwise it is a turning point, and appears in the network only if it must


@dataclass
class Visits:
    """`starts` has one for each run, and `sighted` one for each target."""

    starts: list[Visit] = field(default_factory=list)
    sighted: dict[Target, Visit] = field(default_factory=dict)
    by_point: dict[str, list[Visit]] = field(default_factory=lambda: defaultdict(list))
    # For each run, the run that it hangs on, and the height of its start above that one's.
    _links: dict[int, tuple[int, float]] = field(default_factory=dict)

    def level(self, visit: Visit) -> tuple[int, float]:
        """The group of joined runs that the visit is in, and its height there by the readings alone."""
        run, height = visit.run, visit.rise
        while run in self._links:
            run, step = self._links[run]
            height += step
        return run, height

    def passed_once(self) -> list[Visit]:
        """Points that had a foresight and a backsight, and no other visit."""
        origins = {visit.origin for visit in self.sighted.values()}
        counts = Counter(visit.name for own in self.by_point.values() for visit in own)
        return [visit for visit in self.sighted.values() if visit in origins and counts[visit.name] == 1]

    def turned_on(self) -> list[str]:
        """Those of them that are named like turning points."""
        return [visit.name for visit in self.passed_once() if _TURNING.fullmatch(visit.point)]

    def unkept(self) -> set[str]:
        """Turning points, which are in the network only where intermediate sights hang on them."""
        return {one.origin.name for one in self.sighted.values() if one.origin and not one.origin.kept}

    def link(self, visit: Visit, group: int, height: float) -> None:
        own, own_height = self.level(visit)
        if own != group:
            self._links[own] = group, height - own_height


def is_placeholder(run: Run) -> bool:
    return run.start_height is None or run.start_height in PLACEHOLDERS


def _list_visits(book: Fieldbook) -> Visits:
    visits = Visits()
    for index, run in enumerate(book.runs):
        origin = Visit(run.setups[0].start, run.setups[0].line, index, 0.0, True, run.code)
        visits.starts.append(origin)
        visits.by_point[origin.point].append(origin)
        for setup in run.setups:
            for target in (*setup.sides, setup.end):
                line = setup.line if target is setup.end and not book.handwritten else target.line
                rise, is_end = origin.rise + setup.rise(target), target is run.setups[-1].end
                visits.sighted[target] = Visit(target.point, line, index, rise, is_end, target.code, origin)
                visits.by_point[target.point].append(visits.sighted[target])
            origin = visits.sighted[setup.end]
    return visits


class _Judge:
    def __init__(self, book: Fieldbook, visits: Visits, inquiry: Inquiry) -> None:
        self.book, self.visits, self.inquiry = book, visits, inquiry
        self.apart: dict[str, None] = {}  # names in doubt that are kept apart unless the user says otherwise
        self.joined: dict[str, None] = {}  # and those that are joined
        self.reused: dict[str, None] = {}
        self._lengths = [run.length or USUAL_SETUP * len(run.setups) for run in book.runs]

    def _tolerance(self, *visits: Visit) -> float:
        return _TOLERANCE[0] + _TOLERANCE[1] * sqrt(sum(self._lengths[one.run] for one in visits) / 1000)

    def _recorded_gap(self, visit: Visit, other: Visit) -> float | None:
        """By the heights that the two lines started from. Beside a placeholder, only agreement means something."""
        runs = [self.book.runs[one.run] for one in (visit, other)]
        if runs[0].start_height is None or runs[1].start_height is None or all(map(is_placeholder, runs)):
            return None
        gap = abs(runs[0].start_height + visit.rise - runs[1].start_height - other.rise)
        return None if any(map(is_placeholder, runs)) and gap > self._tolerance(visit, other) else gap

    def is_same(self, visit: Visit, group: list[Visit]) -> bool:
        other, point = group[0], visit.point
        if visit.origin in group or any(one.origin is visit for one in group):
            return False  # no set-up leads from a point to itself
        (own, height), (theirs, their_height) = self.visits.level(visit), self.visits.level(other)
        gap = abs(height - their_height) if own == theirs else self._recorded_gap(visit, other)
        if point.isdigit() and not self.book.handwritten:  # a level numbers its turning points itself
            return own != theirs and other.is_end and gap is not None and gap <= self._tolerance(visit, other)
        turning = bool(_TURNING.fullmatch(point))
        if gap is not None and gap <= max(self._tolerance(visit, other), 0 if turning else _GROSS):
            return True
        if gap is None and other.is_end and (self.book.handwritten or not turning):
            return True
        if gap is None and (other.is_end or not turning):
            self.joined[point] = None
            return self.inquiry.answers.get("joined") != "separate"
        if turning and gap is not None and not self.book.handwritten:
            self.reused[point] = None
            return False
        self.apart[point] = None
        return self.inquiry.answers.get("apart") == "same"

    def is_label(self, point: str) -> bool:
        """Whether a book gives this name, such as "TP", to every turning point. Heights then agree by chance."""
        own = self.visits.by_point[point]
        if not (self.book.handwritten and point):
            return False
        if any(one.origin and one.origin.point == point for one in own):
            return True
        rises = [one.rise for one in own if one.run == own[0].run and not one.kept]
        if not (point.isalpha() and _TURNING.fullmatch(point) and len(rises) > 2 and max(rises) - min(rises) > _GROSS):
            return False
        self.apart[point] = None
        return self.inquiry.answers.get("apart") != "same"

    def report(self) -> None:
        same, separate = {"same": Message("choice.same_point")}, {"separate": Message("choice.separate_points")}
        if self.apart:
            self.inquiry.ask("apart", Message("question.apart", names=list(self.apart)), separate | same)
        if self.joined:
            self.inquiry.ask("joined", Message("question.joined", names=list(self.joined)), same | separate)
        if self.reused:
            self.book.notes.append(Message("note.names_reused", names=list(self.reused)))


def identify(
    book: Fieldbook, known: Mapping[str, float], benchmarks: Collection[str], turning: Collection[str], inquiry: Inquiry
) -> Visits:
    """Name every visit as the network will, and mark those that it keeps."""
    visits = _list_visits(book)
    judge, groups = _Judge(book, visits, inquiry), dict[str, list[list[Visit]]]()
    for point, own in visits.by_point.items():
        meant = point in known and (book.handwritten or not point.isdigit() or len(own) == 1)
        always = (meant or point in benchmarks) and point not in turning
        sure = [visit for visit in own if point and (always or visit.is_end)]
        groups[point] = [sure] if sure else []
        for visit in sure:
            visit.name, visit.kept = point, True
            visits.link(visit, *visits.level(sure[0]))
    for point, height in known.items():
        if groups.get(point):
            visits.link(groups[point][0][0], *visits.level(Visit(point, 0, _GROUND, height, False)))

    for point in sorted(groups, key=lambda point: bool(_TURNING.fullmatch(point))):
        named = bool(point) and (point != "0" or book.handwritten)  # a level writes 0 for no name
        is_label = judge.is_label(point)
        rivals = groups[point] if named and point not in turning and not is_label else []
        for visit in [visit for visit in visits.by_point[point] if not visit.kept]:
            group = next((group for group in rivals if judge.is_same(visit, group)), None)
            if group is None:
                groups[point].append([visit])
            else:
                group.append(visit)
                visits.link(visit, *visits.level(group[0]))
        _name(point, groups[point], book.handwritten, point in turning or is_label)
    judge.report()
    return visits


def _name(point: str, groups: list[list[Visit]], handwritten: bool, turning: bool) -> None:
    for group in groups:
        name = group[0].name or (point if point and len(groups) == 1 else f"{point}@{group[0].line}")
        alone = len(groups) == 1 and not point.isdigit()
        wanted = bool(point) and not turning and (handwritten or alone or len(group) > 1)
        kept = group[0].is_end or group[0].kept or wanted
        for visit in group:
            visit.name, visit.kept = name, kept
