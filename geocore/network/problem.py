"""Everything that one adjustment of a network depends on."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from geocore.arrays import Array
from geocore.network.kinds import Instrument
from geocore.network.model import Network
from geocore.network.spaces import Flat, Space

PARTS = {"plan": slice(0, 2), "height": slice(2, 3)}


@dataclass(frozen=True)
class Problem:
    """The arrays for points have a column for east, north and height."""

    network: Network
    used: Array
    given: Array  # chart coordinates of control, and approximate ones; NaN for the rest
    held: Array
    chosen: Array  # the datum points that the user has named
    space: Space = field(default_factory=Flat)
    instrument: Instrument = field(default_factory=Instrument)
    height: float = 0.0  # of points for which nothing says one
    factors: Array | None = None  # of each row's sigma
    may_float: bool = False  # control that leaves a defect is no fault

    @cached_property
    def observed(self) -> Array:
        return self.network.observed(self.used)

    @cached_property
    def weighted(self) -> Array:
        return self.network.observed(self.used & self.network.trait("position"))

    @cached_property
    def control(self) -> Array:
        """The coordinates that tie the network down."""
        return (self.held | self.weighted) & self.observed

    @property
    def is_planned(self) -> bool:
        return bool(np.isnan(self.network.value).any())

    def without(self, rows: Array | list[int]) -> "Problem":
        """A component takes its whole vector along."""
        item = self.network.item
        return replace(self, used=self.used & ~np.isin(item, item[rows]))

    def releasing(self, coordinates: Array) -> "Problem":
        """These are no longer control, and their given values are only approximate."""
        network = self.network
        rows = network.trait("position") & (coordinates[network.start] & network.reach).any(axis=1)
        return replace(self, used=self.used & ~rows, held=self.held & ~coordinates)
