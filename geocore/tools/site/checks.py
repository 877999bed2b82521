"""What can be wrong with a site calibration whose two fits pass their own tests."""

import numpy as np

from geocore.arrays import pick
from geocore.coordinates.ellipsoid import Ellipsoid
from geocore.formats.units import LENGTHS
from geocore.messages import GeocoreError, Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State
from geocore.tools.checks import leave_out
from geocore.tools.geoid.base import Base, Spots
from geocore.tools.geoid_check import geoid_check
from geocore.tools.job import Job
from geocore.tools.site.control import Control, gnss_system
from geocore.tools.site.parts import HEIGHT, Part
from geocore.tools.transform.settings import USUAL_TOLERANCE, TransformSettings
from geocore.transform.geometry import similarity_misfit
from geocore.transform.site import SiteCalibration, site_projection

_LARGEST_SCALE = 0.002  # a projection's and that of a site 5,000 m high stay below it together
_GOOD_HEIGHTS, _USUAL_HEIGHTS = 0.01, 0.03  # metres of scatter that RTK heights have at best, and may well have
_WORSE_THAN_PLAN = 5  # they are usually two or three times worse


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


def _against_plan(job: Job, plan: Part, heights: Part) -> list[Check]:
    """Few heights cannot show a blunder by themselves, but the plan says how good the survey is."""
    judged_otherwise = heights.weighted or TransformSettings(job).tolerance != USUAL_TOLERANCE
    if judged_otherwise or not (plan.fit.dof and heights.fit.dof) or any(one.objects for one in heights.checks()):
        return []
    scatter, in_plan = heights.examination.scatter, plan.examination.scatter
    figures = scatter, max(_USUAL_HEIGHTS, _WORSE_THAN_PLAN * in_plan)
    facts = {"height": length_text(scatter), "plan": length_text(in_plan)}
    if scatter <= figures[1]:
        return [Check("plan_height", State.PASSED, Message("passed.site_heights", **facts), *figures)]
    if heights.fit.dof == 1:  # then every height has the same test value
        return [Check("plan_height", State.DOUBT, Message("doubt.site_heights", **facts), *figures)]
    fit, worst = heights.fit, int(np.nanargmax(heights.fit.tested.statistic))
    rivals = fit.biases.rival_rows(fit.used, worst, max(_GOOD_HEIGHTS, 2 * in_plan))
    names = [fit.names[row] for row in (worst, *rivals)]
    text = Message("doubt.site_height", names=names, count=len(names), **facts)
    actions = () if rivals else (leave_out(job, [f"{names[0]}:{HEIGHT}"], names),)
    return [Check("plan_height", State.DOUBT, text, *figures, names, actions)]


def site_checks(job: Job, control: Control, base: Base | None, site: SiteCalibration, parts: list[Part]) -> list[Check]:
    checks, rows = [_scale_check(site)], control.in_height
    if site.heights:
        checks += _against_plan(job, *parts)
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
