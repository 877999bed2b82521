"""Giving a result table its places, so that it can be exported as a drawing."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geocore.coordinates.systems import System
from geocore.report.model import Column, Places, Table

# The keys of a plan, each with those of its third coordinate in the order of preference.
_HEIGHTS = ("up", "orthometric", "height")
_AXES = {("east", "north"): _HEIGHTS, ("lat", "lon"): _HEIGHTS, ("x", "y"): ("z",)}


def located(table: Table, system: System | None, columns: Sequence[Column] = ()) -> Table:
    """With the places that its own columns give, or these."""
    found = {one.key: one.values for one in columns or table.columns}
    plan = next((axes for axes in _AXES if found.keys() >= set(axes)), None)
    if plan is None or (system and system.kind == "spherical"):
        return table
    third = next((found[key] for key in _AXES[plan] if key in found), np.full(len(table), np.nan))
    values = [found[plan[0]], found[plan[1]], third]
    return replace(table, places=Places(_system_of(plan, system), lambda: np.array(values, dtype=float).T))


def _system_of(plan: tuple[str, str], system: System | None) -> System | None:
    """None where the coordinates have no place on Earth. A job on a grid may still list latitudes and longitudes."""
    if system is None:
        return System("", "geodetic") if plan[0] == "lat" else None
    if system.axes[:2] != plan:
        return system.as_geodetic() if plan[0] == "lat" else None
    return system if system.on_ellipsoid or system.origin or system.kind == "geocentric" else None
