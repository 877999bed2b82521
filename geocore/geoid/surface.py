"""What every geoid surface is given, and what it must provide."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from geocore.adjustment.groups import Biases
from geocore.adjustment.testing import Misfits
from geocore.arrays import Array, resolution, rounding_level


@dataclass(frozen=True)
class Control:
    """Control points. `sigmas` are relative, with a mean square of one."""

    places: Array
    values: Array
    sigmas: Array

    def subset(self, rows: Array) -> "Control":
        return Control(self.places[rows], self.values[rows], self.sigmas[rows])

    @cached_property
    def noise(self) -> float:
        return rounding_level(self.values, np.array(1e4))  # N is a difference of two heights

    @cached_property
    def step(self) -> float:
        """To which the values were rounded."""
        return resolution(self.values)

    @cached_property
    def _frame(self) -> tuple[Array, float]:
        centre = self.places.mean(axis=0)
        return centre, float(np.sqrt(((self.places - centre) ** 2).sum(axis=1).mean())) or 1.0

    @property
    def radius(self) -> float:
        """The RMS distance from the centroid."""
        return self._frame[1]

    def reduce(self, places: Array) -> Array:
        """Places about the centroid, in units of the radius."""
        return (places - self._frame[0]) / self._frame[1]


class Surface(Protocol):
    @property
    def control(self) -> Control: ...
    @property
    def misfits(self) -> Misfits:
        """Their `blunder` is the leave-one-out error, observed minus predicted."""

    @property
    def omega(self) -> float: ...
    @property
    def dof(self) -> int: ...
    @property
    def m0(self) -> float | None: ...
    @property
    def scatter(self) -> float:
        """The standard deviation of a single point about the true surface."""

    @property
    def scatter_dof(self) -> float:
        """The degrees of freedom with which the scatter is known; zero if it is only a by-product."""

    @property
    def redundancy(self) -> Array: ...
    def biases(self, floor: float) -> Biases:
        """For the search for groups of wrong points. `floor` is the least scatter to believe."""

    def error_variances(self, places: Array) -> Array:
        """Of the surface minus a check point: with the scatter, and what the surface cannot follow."""

    def heights(self, places: Array) -> Array: ...
    def variances(self, places: Array) -> Array:
        """Of the surface's own error, without the scatter."""
