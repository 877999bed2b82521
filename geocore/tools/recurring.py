"""Common points that turn up again among what is transformed, and so show a wrong direction or a bad day's work."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from geocore.arrays import Array, pick
from geocore.formats.limits import HIGHEST
from geocore.formats.questions import Inquiry, Remedy
from geocore.formats.tables.frames import Agreement, Frame
from geocore.formats.tables.headings import plain, stated_agreement
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State
from geocore.tools.namesakes import CHECK_WORDS

_LEAST_LIMIT = 0.05  # metres
_SCATTERS = 5
_SAME_POINT = 10.0  # metres; farther off, a single point of the same name is another
_DISTORTED = 0.002  # of a shift, by which another datum may differ from it across a site
_RELIEF = 3.0  # metres by which the ground may lie above or below all control
_AFFIX = re.compile(rf"[\W_]|{CHECK_WORDS}")


def _is_named_after(name: str, common: str) -> bool:
    """As cp1, CP.1, CP1_chk and CP1K are after CP1."""
    own, stem = (_AFFIX.sub("", plain(one)) for one in (name, common))
    return own in (stem, stem + "k")


@dataclass(frozen=True)
class Landmarks:
    """The used common points, as written where the way starts and where it ends.

    Most jobs do not hold them again, so these checks are listed only if they object.
    """

    names: Sequence[str]
    before: Array | None  # None for a side in degrees
    after: Array | None
    scatter: float
    is_inverse: bool
    frame: Frame = field(default_factory=Frame)  # of the start

    @property
    def _limit(self) -> float:
        return max(_LEAST_LIMIT, _SCATTERS * self.scatter)

    @property
    def turn(self) -> Remedy:
        return Remedy(Message("action.turn_direction"), {"inverse": not self.is_inverse})

    def _objecting(self, text: Message, names: Sequence[str] = ()) -> list[Check]:
        return [Check("recurring", State.DOUBT, text, points=names, actions=(self.turn,))]

    def _met(self, known: Array, points: Array) -> Array:
        """Which of the known places one of the points has."""
        east, north = points[np.argsort(points[:, 0]), :2].T
        spans = np.searchsorted(east, known[:, :1] + [-self._limit, self._limit]).tolist()
        near = (np.abs(north[first:last] - own) for (first, last), own in zip(spans, known[:, 1], strict=True))
        return np.array([(gaps <= self._limit).any() for gaps in near])

    def arrived(self, points: Array, names: Sequence[str] = ()) -> list[Check]:
        """Whether the points are already where they were to go. A single one may be there by chance, unless named."""
        if self.before is None or self.after is None:
            return []
        apart = np.abs(self.after - self.before)[:, :2].max(axis=1) > 2 * self._limit
        there = pick(self.names, self._met(self.after, points) & apart)
        if len(there) > self._met(self.before, points).sum() and (len(there) > 1 or there[0] in names):
            return self._objecting(Message("doubt.already_there", names=there), there)
        return []

    def revisited(self, names: Sequence[str], before: Array, after: Array) -> list[Check]:
        """A point at a common one's place, or near it and named after it, must come out as that one."""
        known, own = (self.before, before) if self.after is None else (self.after, after)
        if known is None:
            return []
        order, misses = np.argsort(own[:, 0]), self._shifted_alike(names, own, known)
        spans = np.searchsorted(own[order, 0], known[:, :1] + [-_SAME_POINT, _SAME_POINT]).tolist()
        for name, place, (first, last) in zip(self.names, known, spans, strict=True):
            rows = order[first:last]
            for row in rows[np.abs(own[rows, 1] - place[1]) < _SAME_POINT].tolist():
                gap = np.nan_to_num(own[row, : len(place)] - place)
                is_again = np.hypot(*gap[:2]) <= self._limit or _is_named_after(names[row], name)
                if is_again and (size := float(np.linalg.norm(gap))) > self._limit:
                    misses[names[row]] = size
        if not misses:
            return []
        text = Message("doubt.revisited", names=list(misses), size=length_text(max(misses.values())))
        return [Check("recurring", State.DOUBT, text, max(misses.values()), self._limit, list(misses))]

    def _shifted_alike(self, names: Sequence[str], own: Array, known: Array) -> dict[str, float]:
        """However far off, points of the same names are the same points if most of them miss by one vector."""
        index = {name: at for at, name in enumerate(self.names) if np.isfinite(known[at, 0])}
        rows = [row for row, name in enumerate(names) if name in index and np.isfinite(own[row, 0])]
        if len(rows) < 2:
            return {}
        gaps = own[rows, :2] - known[[index[names[row]] for row in rows], :2]
        usual = np.median(gaps, axis=0)
        size = float(np.hypot(*usual))
        alike = np.hypot(*(gaps - usual).T) < self._limit + _DISTORTED * size
        if size < _SAME_POINT / 2 or 2 * alike.sum() <= len(rows):
            return {}
        return dict.fromkeys(pick([names[row] for row in rows], alike), size)

    def ask_about_heights(self, inquiry: Inquiry, points: Array) -> None:
        sides = [one for one in (points, self.before, self.after) if one is not None and one.shape[1] == 3]
        if len(sides) == 3 and np.nanmax(np.abs(sides[1][:, 2]), initial=0) < HIGHEST:
            ask_about_height_side(inquiry, *(one[:, 2] for one in sides))

    def named_otherwise(self, files: Sequence[str]) -> list[Check]:
        """A drawing says nothing of its datum, but its name may."""
        for name in files:
            if stated_agreement(name, self.frame) is Agreement.DIFFERS:
                return self._objecting(Message("doubt.file_named", name=name, system=self.frame.name))
        return []


def ask_about_height_side(inquiry: Inquiry, heights: Array, before: Array, after: Array) -> None:
    """Further heights that lie among the control's on the far side, and not among those on the near side."""
    known, heights = np.isfinite(before + after), heights[np.isfinite(heights) & (heights != 0)]
    if not (known.any() and len(heights)) or abs(np.median((before - after)[known])) < 3 * _RELIEF:
        return
    near, far = (
        np.mean((one[known].min() - _RELIEF < heights) & (heights < one[known].max() + _RELIEF))
        for one in (before, after)
    )
    if near < 0.2 and far > 0.8:
        spans = [f"{one.min():.0f}–{one.max():.0f} m" for one in (heights, before[known], after[known])]
        text = Message("question.height_side", own=spans[0], before=spans[1], after=spans[2])
        inquiry.ask("height_side", text, {"right": Message("choice.heights_right")})
