"""The points to convert: their columns, and their sigmas in the new axes."""

from dataclasses import replace

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.systems import System, sigma_turns
from geocore.formats.tables.layout import Layout
from geocore.formats.tables.table import Table
from geocore.report.model import Column, column
from geocore.report.units import MILLIMETRE
from geocore.tools.convert.settings import ConvertSettings, required_system
from geocore.tools.job import Job
from geocore.tools.positions import HEIGHTS, system_layout

_LOCAL_SIGMAS = ("sigma_east", "sigma_north", "sigma_up")


def _sigma_roles(system: System) -> tuple[str, ...]:
    """None for distances and angles, whose sigmas would be no lengths."""
    if system.kind in ("polar", "cylindrical", "spherical"):
        return ()
    return tuple(f"sigma_{axis}" for axis in system.sigma_axes)


def points_layout(job: Job) -> Layout:
    source, target = required_system(job, "from"), ConvertSettings(job).target
    height_matters = source.on_ellipsoid and target is not None and not target.on_ellipsoid
    layout, sigmas = system_layout(source), _sigma_roles(source)
    if source.kind == "geocentric":
        sigmas += _LOCAL_SIGMAS
    if sigmas:
        sigmas += ("sigma", "sigma_plan") if "sigma_east" in sigmas else ("sigma",)
    return replace(
        layout,
        roles=layout.roles + sigmas,
        may_be_zero=sigmas,
        wanted=(HEIGHTS[:3],) if source.on_ellipsoid else (),
        expected={"": replace(job.expected("from"), height_matters=height_matters)},
    )


def sigma_columns(table: Table, given: Array, source: System, points: Array, target: System) -> list[Column]:
    """Taken as uncorrelated. One that a missing sigma would have a part in is left empty."""
    if not any(role.startswith("sigma") for role in table.values):
        return []
    if source.kind == "geocentric" and not table.has("sigma_x") and any(map(table.has, _LOCAL_SIGMAS)):
        given, source = source.to_geodetic(given), source.as_geodetic()
    sigmas = table.stack(*_sigma_roles(source), blank=np.nan)
    sigmas = np.where(np.isnan(sigmas), table.stack("sigma", blank=np.nan), sigmas)
    if source.on_ellipsoid and not any(map(table.has, (*HEIGHTS, "sigma_up"))):
        sigmas[:, 2] = np.nan
    shares = sigma_turns(given, source, points, target) ** 2
    carried = np.sqrt(shares @ np.nan_to_num(sigmas)[..., None] ** 2)[..., 0]
    # A change of datum tilts the vertical by some arc-seconds, which gives no sigma a part in another.
    carried[(shares @ np.isnan(sigmas)[..., None])[..., 0] > 1e-7] = np.nan
    pairs = zip(target.sigma_axes, carried.T, strict=True)
    return [column(f"sigma_{axis}", values, MILLIMETRE) for axis, values in pairs if np.isfinite(values).any()]
