"""A fit's residuals in east, north and up: their separate variances, their distortion, and the points behind them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geocore.adjustment.components import Components, estimate_components
from geocore.adjustment.engine import Adjustment, adjust_linear
from geocore.adjustment.groups import Biases
from geocore.adjustment.testing import block_misfits
from geocore.adjustment.weights import Weights
from geocore.arrays import Array
from geocore.coordinates.ellipsoid import GRS80, looks_geocentric
from geocore.distortion.field import Field

PLAN, HEIGHT = slice(2), slice(2, 3)


def frames_of(points: Array) -> Array | None:
    """The local frame of each point, if the points are geocentric."""
    if len(points) and looks_geocentric(points[0]) and looks_geocentric(points.mean(axis=0)):
        return GRS80.frames_at(points)
    return None


def stretch_heights(cofactors: Array, points: Array, factor: float) -> Array:
    """The cofactors of points in space, with the variance of their heights multiplied by a factor."""
    stretch = np.diag([1, 1, np.sqrt(factor)])
    if (frames := frames_of(points)) is not None:
        stretch = frames.mT @ stretch @ frames
    return stretch @ cofactors @ stretch.mT


@dataclass(frozen=True)
class LocalResiduals:
    """Of the points that an adjustment used. Without `frames`, a third coordinate is taken as up."""

    adjustment: Adjustment
    places: Array
    frames: Array | None

    def turned(self, blocks: Array) -> Array:
        """From the model's axes, for an array (points, d, …)."""
        return blocks if self.frames is None else np.einsum("nij,nj...->ni...", self.frames, blocks)

    @cached_property
    def field(self) -> Field:
        count, (cofactors,) = len(self.places), self.adjustment.weights.runs
        width = cofactors.shape[1]
        return Field(
            self.places,
            self.turned(self.adjustment.residuals.reshape(count, width)),
            self.turned(self.adjustment.design.reshape(count, width, len(self.adjustment.parameters))),
            self.turned(self.turned(cofactors).mT),
            (PLAN, HEIGHT) if width == 3 else (slice(width),),
        )

    @cached_property
    def _separated(self) -> tuple[Components, Adjustment] | None:
        field = self.field
        if len(field.groups) < 2 or not self.adjustment.omega:
            return None
        parts = np.zeros((2, *field.cofactors.shape))
        for part, group in zip(parts, field.groups, strict=True):
            part[:, group, group] = field.cofactors[:, group, group]
        design = field.design.reshape(field.residuals.size, field.design.shape[2])
        return estimate_components(design, field.residuals.ravel(), list(parts), noise=self.adjustment.noise)

    @property
    def components(self) -> Components | None:
        """Of the plan and the height, for a fit in space in which both have some redundancy."""
        return self._separated[0] if self._separated else None

    def separate_biases(self, floor: float) -> list[Biases]:
        """For a search in the plan and one in the heights, each an adjustment of its own.

        They start from the fit by both variances, in which poor heights do not tilt the plan. `floor` is in metres.
        """
        if self._separated is None:
            return []
        both, found = self._separated[1], []
        field = replace(self.field, residuals=both.residuals.reshape(-1, 3), cofactors=both.weights.runs[0])
        for group in field.groups:
            values, cofactors, trend = field.residuals[:, group], field.cofactors[:, group, group], field.trend(group)
            design = trend.reshape(values.size, trend.shape[2])
            own = adjust_linear(design, values.ravel(), Weights(cofactors), noise=both.noise)
            found.append(Biases.of(own, block_misfits(own), floor / float(np.sqrt(np.median(cofactors[:, 0, 0])))))
        return found
