"""How a job takes points from one system to another, apart from any list of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.systems import System
from geocore.distortion.field import Spreading
from geocore.formats.tables.table import Table
from geocore.messages import GeocoreError, Message
from geocore.tools.recurring import Landmarks
from geocore.transform.result import TransformationFit

# Rows of three coordinates in a system's axes. A height of NaN is none, or one that is not changed.
Move = Callable[[Array], Array]


@dataclass(frozen=True)
class Reach:
    """The fit that a way rests on."""

    fit: TransformationFit
    inverse: bool
    spreading: Spreading
    entering: Move  # from the way's source to the fit's own coordinates
    leaving: Move  # and back

    @property
    def names(self) -> list[str]:
        return pick(self.fit.names, self.fit.used)

    @property
    def fitted(self) -> Array:
        """The common points in the fit's coordinates, on the side where the way starts."""
        return self.fit.problem.target if self.inverse else self.fit.problem.source

    def outside(self, points: Array) -> Array:
        return self.fit.distances_outside(self.entering(points), inverse=self.inverse)


@dataclass(frozen=True)
class Way:
    source: System | None
    target: System | None
    titles: tuple[Message | str, Message | str]  # what the user calls the two
    move: Move
    plain: Move  # without distributed residuals
    reach: Reach | None = None
    moves_positions: bool = True
    is_own: bool = False  # a transformation whose systems only the user vouches for
    in_local_space: bool = False  # a 3D model with a side that has no system, and so no known plan
    knows_units: bool = True  # those in which a drawing on either side is written
    landmarks: Landmarks | None = None

    @property
    def changes_areas(self) -> bool:
        """Whether both sides have a plan, and that is moved."""
        on_maps = all(system is None or system.on_ellipsoid for system in (self.source, self.target))
        return on_maps and self.moves_positions and not self.in_local_space


@dataclass(frozen=True)
class Listed:
    """Points that have taken the way."""

    names: Sequence[str]
    before: Array
    after: Array
    parcels: Sequence[str] = ()  # of each

    @classmethod
    def of(cls, table: Table, before: Array, after: Array) -> "Listed":
        """A height that the model does not take is passed on."""
        heights = table.column("height", blank=np.nan)
        before, after = (np.column_stack([points, heights])[:, :3] for points in (before, after))
        return cls(table.names, before, after, table.texts.get("parcel", ()))


def tolerantly(move: Move, points: Array) -> Array:
    """A row that a projection refuses comes back as NaN."""
    moved, rows = np.full(points.shape, np.nan), np.flatnonzero(np.isfinite(points[:, 0]))
    while len(rows):
        try:
            moved[rows] = move(points[rows])
            break
        except GeocoreError as error:
            if not (refused := error.message.facts.get("rows")):
                raise
            rows = np.delete(rows, np.array(refused) - 1)
    return moved
