"""PROJ pipelines: the steps between a system's own numbers and those that a model works on."""

from math import degrees

from geocore.coordinates.systems import System
from geocore.formats.units import LENGTHS


def proj_step(system: System) -> str:
    """From radians on its ellipsoid to metres, or to degrees with the longitude first."""
    if system.kind == "geodetic":
        return "+proj=unitconvert +xy_in=rad +xy_out=deg"
    return system.projection.proj if system.projection else f"+proj=cart {system.ellipsoid.proj}"


def unit_steps(system: System) -> list[str]:
    """On from there, to a grid's own unit or to longitudes from another meridian than Greenwich."""
    if system.kind == "geodetic" and system.prime_meridian:
        return [f"+proj=affine +xoff={-degrees(system.prime_meridian):.14g}"]
    return [f"+proj=unitconvert +xy_in=m +xy_out={LENGTHS[system.unit]!r}"] if system.unit != "m" else []


def undone(steps: list[str]) -> list[str]:
    return [step.removeprefix("+inv ") if step.startswith("+inv") else f"+inv {step}" for step in reversed(steps)]


def pipeline(steps: list[str]) -> str:
    return steps[0] if len(steps) == 1 else "+proj=pipeline" + "".join(f" +step {step}" for step in steps)
