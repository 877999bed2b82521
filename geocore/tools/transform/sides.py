"""One side of a transformation: from the user's columns to the model's coordinates, and back.

A model changes heights, plane coordinates or points in space, and there is a kind of side for each.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.ellipsoid import looks_geocentric
from geocore.coordinates.projections.base import Projection
from geocore.coordinates.systems import System, convert_points
from geocore.formats.tables.layout import Layout
from geocore.formats.tables.table import Table
from geocore.messages import GeocoreError, Message
from geocore.tools.job import Job
from geocore.tools.positions import ANY_HEIGHT, HEIGHTS, read_positions, system_layout
from geocore.tools.provenance import placed
from geocore.tools.transform.pipelines import proj_step, unit_steps
from geocore.transform.models import Model

_PLANE, _GEODETIC, _XYZ = ("east", "north"), ("lat", "lon"), ("x", "y", "z")
_GRID = (*_PLANE, "height")
_LOCAL_SIGMAS, _XYZ_SIGMAS = ("sigma_east", "sigma_north", "sigma_up"), ("sigma_x", "sigma_y", "sigma_z")


@dataclass(frozen=True)
class Side:
    """`working` is the system in which the model sees this side: geocentric, or a grid for the other models."""

    model: Model
    system: System | None
    working: System | None
    axes: tuple[str, ...]  # in which results are given

    sigma_groups: ClassVar[tuple[tuple[str, ...], ...]] = ()  # columns that give a sigma for each axis
    moves_positions: ClassVar[bool] = True
    pivot_size: ClassVar[int] = 2
    needs_ellipsoidal: ClassVar[bool] = False  # heights, where the side has a system

    @classmethod
    def layout(cls, system: System | None) -> Layout:
        """The columns of a list of such points."""
        if system and not system.on_ellipsoid:
            return cls._system_layout(system)
        return cls._own_layout(system)

    @classmethod
    def _own_layout(cls, system: System | None) -> Layout:
        raise NotImplementedError

    @classmethod
    def _sigma_roles(cls) -> tuple[str, ...]:
        roles = ("sigma", *(role for group in cls.sigma_groups for role in group))
        return (*roles, "sigma_plan") if cls.sigma_groups else roles

    @classmethod
    def _system_layout(cls, system: System) -> Layout:
        layout = system_layout(system)
        positional = tuple(group for group in layout.positional if len(group) > 2)
        return replace(
            layout, roles=layout.roles + cls._sigma_roles(), positional=((*system.axes, "sigma"), *positional)
        )

    @classmethod
    def _local_roles(cls) -> tuple[str, ...]:
        """Latitude and longitude are read even with no system, so that the error can say what is missing."""
        return (*_PLANE, *_GEODETIC, "height", *cls._sigma_roles())

    @classmethod
    def make(
        cls, model: Model, system: System | None, shown: Table | None, projection: Callable[[], Projection]
    ) -> "Side":
        """A geodetic or geocentric side is seen through the `projection`, on its own ellipsoid."""
        if system is None or system.projection:
            return cls(model, system, system, _GRID[: model.width])
        working = replace(
            system.as_geodetic(), kind="projected", projection=replace(projection(), ellipsoid=system.ellipsoid)
        )
        axes = system.axes if system.on_ellipsoid else _GRID
        return cls(model, system, working, axes[: model.width])

    def read(self, job: Job, table: Table) -> Array:
        """The table's points in the model's coordinates."""
        if self.system and self.working:
            given = self._read_in_system(job, table, self.system)
            if self.system != self.working:
                given = convert_points(given, self.system, self.working)
            return given[:, : self.model.width]
        if table.has(*_GEODETIC) and not table.has(*_PLANE):
            raise GeocoreError("error.degrees")
        return self._read_local(table)

    def _read_in_system(self, job: Job, table: Table, system: System) -> Array:
        if system.on_ellipsoid and not any(map(table.has, HEIGHTS[:3])):
            table.column("height")  # names the first point that lacks one
        return read_positions(job, table, system, heights_matter=True)

    def _read_local(self, table: Table) -> Array:
        if table.has("height") and looks_geocentric(table.stack(*_GRID, blank=0.0).mean(axis=0)):
            raise GeocoreError("error.geocentric")
        return table.stack(*_GRID[: self.model.width])

    def covariances(self, table: Table, frames: Array | None, blank: float | None = None) -> Array | None:
        """Of the observed coordinates, if the table has sigmas. `frames` turn east, north, up into the model's axes."""
        identity = np.eye(len(self.model.shifts))
        for roles in self.sigma_groups:
            if any(map(table.has, roles)):
                matrices = table.stack(*roles, blank=blank)[:, :, None] ** 2 * identity
                if frames is None or roles == _XYZ_SIGMAS:
                    return matrices
                return frames.mT @ matrices @ frames
        return table.column("sigma", blank)[:, None, None] ** 2 * identity if table.has("sigma") else None

    def write(self, points: Array) -> Array:
        """From the model's coordinates to `axes`."""
        if not (self.system and self.working and self.system.on_ellipsoid) or self.system == self.working:
            return points
        padded = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
        return convert_points(padded, self.working, self.system)[:, : points.shape[1]]

    def proj_steps(self) -> list[str]:
        """The PROJ steps from the model's coordinates to the system, longitude first and in degrees."""
        if not (self.system and self.working):
            return []
        if self.system == self.working:
            return unit_steps(self.system)
        return [f"+inv {proj_step(self.working)}", proj_step(self.system), *unit_steps(self.system)]

    def described(self, table: Table) -> Message:
        """The columns that the model takes from the table, and their system."""
        return placed(table, self.system.name if self.system else "", *self._changed_roles())

    def _changed_roles(self) -> tuple[str, ...]:
        return (*_PLANE, *_GEODETIC, *_XYZ, *HEIGHTS)

    def arriving_at(self, end: "Side", job: Job) -> "Side":
        """The side on which points from this one come out."""
        return end


class HeightSide(Side):
    """Only the heights change. Positions, which may be missing, serve the tilt and stay where they are."""

    moves_positions = False

    @classmethod
    def _own_layout(cls, system: System | None) -> Layout:
        three = system.axes if system else _GRID
        aliases = ANY_HEIGHT | dict.fromkeys(("sigma_up", "sigma_z"), "sigma")
        positional = (("height",), three, (*three, "sigma"))
        return Layout(cls._local_roles(), ((("height",),),), positional, aliases=aliases, plane=("",))

    def read(self, job: Job, table: Table) -> Array:
        placing = self.system.axes[:2] if self.system else _PLANE + _GEODETIC
        if any(map(table.has, placing)):
            return super().read(job, table)
        return np.column_stack([np.zeros((len(table.lines), 2)), table.column("height")])

    def _changed_roles(self) -> tuple[str, ...]:
        return ("height", "z")

    def arriving_at(self, end: Side, job: Job) -> Side:
        if self.system and end.system and self.system != end.system:
            job.warnings.append(Message("warning.positions_stay", source=self.system.name, target=end.system.name))
        return self


class PlaneSide(Side):
    """East and north change, and a height is passed on."""

    sigma_groups = (_LOCAL_SIGMAS[:2],)

    @classmethod
    def _own_layout(cls, system: System | None) -> Layout:
        two = system.axes[:2] if system else _PLANE
        need = (two,) if system else (_PLANE, _GEODETIC)
        return Layout(cls._local_roles(), (need,), (two, (*two, "height")), aliases=ANY_HEIGHT, plane=("",))

    def _read_in_system(self, job: Job, table: Table, system: System) -> Array:
        return read_positions(job, table, system, heights_matter=False)

    def _changed_roles(self) -> tuple[str, ...]:
        return (*_PLANE, *_GEODETIC, *_XYZ)


class SpaceSide(Side):
    """All three coordinates change. With a system, the model sees them as geocentric."""

    sigma_groups = (_XYZ_SIGMAS, _LOCAL_SIGMAS)
    pivot_size = 3
    needs_ellipsoidal = True

    @classmethod
    def _own_layout(cls, system: System | None) -> Layout:
        if system:
            return cls._system_layout(system)
        need = (_XYZ, _GRID, ("x", "y", "height"), (*_PLANE, "z"), _GEODETIC)
        aliases = {"ellipsoidal": "height"} | ANY_HEIGHT
        return Layout(_XYZ + cls._local_roles(), (need,), (_XYZ, (*_XYZ, "sigma")), aliases=aliases, plane=("",))

    @classmethod
    def make(
        cls, model: Model, system: System | None, shown: Table | None, projection: Callable[[], Projection]
    ) -> Side:
        if system is None:
            return cls(model, None, None, _XYZ if shown and shown.has("x") else _GRID)
        working = replace(system.as_geodetic(), kind="geocentric") if system.on_ellipsoid else system
        return cls(model, system, working, system.axes)

    def _read_local(self, table: Table) -> Array:
        two = _XYZ[:2] if table.has("x", "y") else _PLANE
        return table.stack(*two, "z" if table.has("z") else "height")


def side_kind(model: Model) -> type[Side]:
    return {1: HeightSide, 2: PlaneSide, 3: SpaceSide}[len(model.shifts)]
