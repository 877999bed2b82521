"""A fit's residuals as distortion plus scatter: how to spread them, and how far new points will be missed.

At a new point with the design rows a, every prediction here is a·G·y + wᵀ·(y − A·G·y). G turns the observations y into
unknowns, and the weights w spread the residuals. Its error variance follows from the covariance of y.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from geocore.arrays import Array, chunks
from geocore.coordinates.plane import inverse_distance_weights, squared_distances
from geocore.distortion.covariance import Covariance, sample_rows, student_factor, weigh_covariances

SAMPLE = 150  # points from which the covariance and the errors are computed; the cost grows with their cube
Design = Callable[[slice], Array]  # (points, d, unknowns) for some of the new points


class Spreading(StrEnum):
    NONE = "none"
    INVERSE_DISTANCE = "inverse_distance"
    COLLOCATION = "collocation"


@dataclass(frozen=True)
class Field:
    """Each point has d components, such as east, north and up. Those of one of the `groups` behave alike."""

    places: Array
    residuals: Array  # (points, d)
    design: Array  # (points, d, unknowns)
    cofactors: Array  # (points, d, d), by which the fit was weighted
    groups: tuple[slice, ...]

    @cached_property
    def sample(self) -> "Field":
        if len(self.places) <= SAMPLE:
            return self
        rows = sample_rows(self.places, SAMPLE)
        arrays = {name: getattr(self, name)[rows] for name in ("places", "residuals", "design", "cofactors")}
        return replace(self, **arrays)

    @cached_property
    def covariances(self) -> tuple[Covariance, ...]:
        """One for each group."""
        if self.sample is not self:
            return self.sample.covariances
        return tuple(
            weigh_covariances(self.places, self.residuals[:, group], self.trend(group), self._own_cofactors(group))
            for group in self.groups
        )

    def trend(self, group: slice) -> Array:
        """The part of the model that this group determines more than the others do."""
        count, width, unknowns = self.design.shape
        sigmas = np.sqrt(np.einsum("nii->ni", self.cofactors))[..., None]
        basis = np.linalg.qr((self.design / sigmas).reshape(count * width, unknowns))[0].reshape(self.design.shape)
        own = basis[:, group]
        shares, directions = np.linalg.eigh(np.einsum("nia,nib->ab", own, own))
        return own @ directions[:, shares > 0.5] * sigmas[:, group]

    def _own_cofactors(self, group: slice) -> Array:
        return np.einsum("nii->ni", self.cofactors)[:, group].mean(axis=1)

    def _parts(self) -> Iterator[tuple[slice, Covariance, Array]]:
        """Each group with its covariance function, and the covariance matrix of one of its components."""
        return zip(self.groups, self.covariances, self._matrices, strict=True)

    @cached_property
    def _matrices(self) -> list[Array]:
        return [
            own.between(self.places, self.places)
            + np.diag(own.scatter * self._own_cofactors(group) + 1e-7 * own.distortion + 1e-30)
            for group, own in zip(self.groups, self.covariances, strict=True)
        ]

    @cached_property
    def _inverses(self) -> list[Array]:
        return [np.linalg.inv(matrix) for matrix in self._matrices]

    def _weighed(self, columns: Array) -> Array:
        """C⁻¹ times an array (points, d, …)."""
        result = np.empty(columns.shape)
        for group, inverse in zip(self.groups, self._inverses, strict=True):
            result[:, group] = np.tensordot(inverse, columns[:, group], 1)
        return result

    def _gain(self, weighed: Array) -> Array:
        """Gᵀ = P·A·(Aᵀ·P·A)⁻¹ from P·A."""
        normals = np.einsum("nia,nib->ab", self.design, weighed)
        scale = np.sqrt(np.maximum(np.outer(np.diag(normals), np.diag(normals)), 1e-300))
        return weighed @ (np.linalg.pinv(normals / scale, rcond=1e-14, hermitian=True) / scale)

    @cached_property
    def _fit_gain(self) -> Array:
        return self._gain(np.linalg.solve(self.cofactors, self.design))

    @cached_property
    def _collocation_gain(self) -> Array:
        return self._gain(self._weighed(self.design))

    @cached_property
    def _collocated(self) -> tuple[Array, Array]:
        """The change of the unknowns under the whole covariance, and C⁻¹ times the residuals that then remain."""
        change = np.einsum("nia,ni->a", self._collocation_gain, self.residuals)
        return change, self._weighed(self.residuals - self.design @ change)

    def _blocks(self, count: int) -> Iterator[slice]:
        return chunks(count, min(400_000 // len(self.places), 20_000))

    def collocate(self, places: Array, design: Design) -> Array:
        """The smooth part of the residuals at new places."""
        change, weights = self._collocated
        result = np.empty((len(places), self.residuals.shape[1]))
        for rows in self._blocks(len(places)):
            result[rows] = design(rows) @ change
            for group, covariance, _ in self._parts():
                result[rows, group] += covariance.between(places[rows], self.places) @ weights[:, group]
        return result

    def error_variances(self, places: Array, design: Design, spreading: Spreading) -> Array:
        """Of the prediction minus a check point at each place that is measured like the typical fitted one."""
        if self.sample is not self:
            return self.sample.error_variances(places, design, spreading)
        result = np.full((len(places), self.residuals.shape[1]), np.nan)
        if any(np.isnan(covariance.scatter) for covariance in self.covariances):
            return result
        gain = self._collocation_gain if spreading is Spreading.COLLOCATION else self._fit_gain
        coupled = np.empty(gain.shape)  # C·Gᵀ
        for group, _, matrix in self._parts():
            coupled[:, group] = np.tensordot(matrix, gain[:, group], 1)
        of_unknowns = np.einsum("nia,nib->ab", gain, coupled)

        for rows in self._blocks(len(places)):
            slopes = design(rows)
            for index, (group, covariance, matrix) in enumerate(self._parts()):
                between = covariance.between(places[rows], self.places)
                variance = covariance.distortion + covariance.scatter * np.median(self._own_cofactors(group))
                lever, crossed = slopes[:, group], -np.tensordot(between, gain[:, group], 1)
                if spreading is not Spreading.NONE:
                    weights = self._spreading_weights(spreading, places[rows], between, index)
                    lever = lever - np.tensordot(weights, self.design[:, group], 1)
                    crossed += np.tensordot(weights, coupled[:, group], 1)
                    variance = variance + ((weights @ matrix - 2 * between) * weights).sum(axis=1, keepdims=True)
                result[rows, group] = variance + ((np.tensordot(lever, of_unknowns, 1) + 2 * crossed) * lever).sum(
                    axis=2
                )
        if spreading is Spreading.NONE:
            for group, _, matrix in self._parts():
                result[:, group] *= self._calibration(group, matrix, coupled, of_unknowns)
        return np.maximum(result, 0)

    def _calibration(self, group: slice, matrix: Array, coupled: Array, of_unknowns: Array) -> float:
        """The residuals' mean square over what the covariance foresees.

        The likelihood follows the fine structure. What is left undistributed is the widest waves, of which an area
        holds too few for the covariance to know their size.
        """
        design, weights = self.design[:, group], 1 / self._own_cofactors(group)
        foreseen = np.diag(matrix)[:, None] + ((design @ of_unknowns - 2 * coupled[:, group]) * design).sum(axis=2)
        residuals = self.residuals[:, group]
        factor = student_factor(residuals.size - self.trend(group).shape[2])
        return factor * float((weights @ residuals**2).sum() / max((weights @ foreseen).sum(), 1e-300))

    def _spreading_weights(self, spreading: Spreading, places: Array, between: Array, group: int) -> Array:
        if spreading is Spreading.COLLOCATION:
            return between @ self._inverses[group]
        return inverse_distance_weights(self.places, places)

    def leave_one_out(self, spreading: Spreading, missed: Array) -> Array:
        """How far each point is missed by the fit and the spreading without it, given what the fit alone `missed`."""
        if spreading is Spreading.NONE:
            return missed
        if spreading is Spreading.COLLOCATION:
            blocks = -self._weighed(self.design) @ self._collocation_gain.mT
            for group, inverse in zip(self.groups, self._inverses, strict=True):
                for axis in range(len(blocks[0]))[group]:
                    blocks[:, axis, axis] += np.diag(inverse)
            return np.linalg.solve(blocks, self._collocated[1][..., None])[..., 0]
        weights = 1 / np.maximum(squared_distances(self.places, self.places), 1e-18)
        np.fill_diagonal(weights, 0)
        weights /= weights.sum(axis=1, keepdims=True)
        changes = self._fit_gain.mT @ missed[..., None]  # of the unknowns, as each point is left out
        return missed - weights @ self.residuals - (np.tensordot(weights, self.design, 1) @ changes)[..., 0]
