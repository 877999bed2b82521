"""What can be wrong with a site calibration whose two fits pass their own tests."""

import numpy as np

from geocore.arrays import pick
from geocore.coordinates.ellipsoid import Ellipsoid
from geocore.formats.units import LENGTHS
from geocore.messages import GeocoreError, Message
from geocore.report.checks import Check, State
from geocore.tools.geoid.base import Base, Spots
from geocore.tools.geoid_check import geoid_check
from geocore.tools.job import Job
from geocore.tools.site.control import Control, gnss_system
from geocore.transform.geometry import similarity_misfit
from geocore.transform.site import SiteCalibration, site_projection

_LARGEST_SCALE = 0.002  # a projection's and that of a site 5,000 m high stay below it together


def refuse_swapped_angles(control: Control, ellipsoid: Ellipsoid) -> None:
    """The site fits its latitudes and longitudes far better the other way round."""
    geodetic, site = control.geodetic[control.in_plan, :2], control.site[control.in_plan, :2]
    if len(site) < 3 or np.abs(geodetic[:, 1]).max() > np.pi / 2:
        return
    planes = [site_projection(ellipsoid, one).forward(one) for one in (geodetic, geodetic[:, ::-1])]
    centred = [one - one.mean(axis=0) for one in (*planes, site)]
    as_given, swapped = (
        min(similarity_misfit(plane * mirror, centred[2]) for mirror in ([1, 1], [-1, 1])) for plane in centred[:2]
    )
    if as_given > max(20 * swapped, 0.5):
        raise GeocoreError("error.site_swapped")


def _scale_check(site: SiteCalibration) -> Check:
    """GNSS gives true distances, so a large scale is a wrong unit. That spoils the heights, which have no scale."""
    scale = site.plan.parameters["scale"].value
    figures = abs(scale), _LARGEST_SCALE
    if abs(scale) <= _LARGEST_SCALE:
        return Check("site_scale", State.PASSED, Message("passed.site_scale", ppm=1e6 * scale), *figures)
    in_feet = abs((1 + scale) * LENGTHS["ft"] - 1) <= _LARGEST_SCALE
    text = Message("failed.site_feet" if in_feet else "doubt.site_scale", factor=1 + scale)
    return Check("site_scale", State.FAILED if in_feet else State.DOUBT, text, *figures)


def site_checks(job: Job, control: Control, base: Base | None, site: SiteCalibration) -> list[Check]:
    checks, rows = [_scale_check(site)], control.in_height
    if base:
        checks.append(geoid_check(control.names, control.geodetic, base.heights(Spots(control.geodetic, None))))
        if rows.any():
            checks.append(base.coverage(pick(control.names, rows), Spots(control.geodetic[rows], None)))
        if site.heights is None:
            checks.append(Check("height_control", State.DOUBT, Message("doubt.site_geoid_alone")))
    if rows.any() and gnss_system(job).is_global:
        differences = control.geodetic[:, 2] - control.site[:, 2]
        checks.append(geoid_check(control.names, control.geodetic, differences, local_heights=True))
    return checks
