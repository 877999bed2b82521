"""A site calibration as a way for drawings."""

from dataclasses import replace
from functools import partial

from geocore.arrays import Array, padded
from geocore.coordinates.systems import convert_with_gaps, geodetic_with_gaps
from geocore.distortion.field import Spreading
from geocore.tools.drawings.way import Move, Reach, Way
from geocore.tools.job import Job
from geocore.tools.site.control import gnss_system, site_system
from geocore.tools.transform.settings import TransformSettings
from geocore.tools.transform.way import knows_units, way_titles
from geocore.transform.site import SiteCalibration


def gnss_points(job: Job, geodetic: Array) -> Array:
    return convert_with_gaps(geodetic, gnss_system(job).as_geodetic(), gnss_system(job))


def site_way(job: Job, site: SiteCalibration) -> Way:
    gnss, grid, inverse = gnss_system(job), site_system(job), TransformSettings(job).inverse

    geodetic = partial(geodetic_with_gaps, system=gnss)

    def through(own: SiteCalibration) -> Move:
        return lambda points: gnss_points(job, own.inverse(points)) if inverse else own.forward(geodetic(points))

    def entering(points: Array) -> Array:
        return points[:, :2] if inverse else site.projection.forward(geodetic(points)[:, :2])

    def leaving(plane: Array) -> Array:
        return padded(plane) if inverse else gnss_points(job, padded(site.projection.inverse(plane)))

    source, target = (grid, gnss) if inverse else (gnss, grid)
    moves = through(site), through(replace(site, spreading=Spreading.NONE))
    reach = Reach(site.plan, inverse, site.spreading, entering, leaving)
    return Way(source, target, way_titles(job), *moves, reach, is_own=True, knows_units=knows_units(job))
