"""Common points that turn up again among what is transformed, and so show a wrong direction or a bad day's work."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from geocore.arrays import Array, pick
from geocore.formats.questions import Remedy
from geocore.formats.tables.frames import Agreement, Frame, take_frame
from geocore.formats.tables.headings import plain
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State

_LEAST_LIMIT = 0.05  # metres
_SCATTERS = 5
_SAME_POINT = 10.0  # metres; farther off, a point of the same name is another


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

    def _objecting(self, text: Message, names: Sequence[str] = ()) -> list[Check]:
        turn = Remedy(Message("action.turn_direction"), {"inverse": not self.is_inverse})
        return [Check("recurring", State.DOUBT, text, points=names, actions=(turn,))]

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
        """Points with the names of common ones must come out as those."""
        known, own = (self.before, before) if self.after is None else (self.after, after)
        index = {name: at for at, name in enumerate(self.names)}
        rows = [row for row, name in enumerate(names) if name in index]
        if known is None or not rows:
            return []
        gaps = np.nan_to_num(own[rows, : known.shape[1]] - known[[index[names[row]] for row in rows]])
        sizes = np.linalg.norm(gaps, axis=1) * (np.hypot(gaps[:, 0], gaps[:, 1]) < _SAME_POINT)
        if not (missing := pick([names[row] for row in rows], sizes > self._limit)):
            return []
        text = Message("doubt.revisited", names=missing, size=length_text(float(sizes.max())))
        return [Check("recurring", State.DOUBT, text, float(sizes.max()), self._limit, missing)]

    def named_otherwise(self, files: Sequence[str]) -> list[Check]:
        """A drawing says nothing of its datum, but its name may."""
        for name in files:
            stated = take_frame(plain(name.replace("_", " ")))[0].without_zone()
            if stated.agreement(self.frame.without_zone()) is Agreement.DIFFERS:
                return self._objecting(Message("doubt.file_named", name=name, system=self.frame.name))
        return []
