"""A conversion as a way for drawings."""

from dataclasses import replace

from geocore.arrays import Array, padded
from geocore.coordinates.systems import System, convert_with_gaps, geodetic_with_gaps
from geocore.distortion.field import Spreading
from geocore.tools.convert.shift import Arrival
from geocore.tools.drawings.way import Move, Reach, Way


def conversion_way(source: System, target: System, arrival: Arrival | None) -> Way:
    end = target.as_geodetic()

    def through(shift: Move) -> Move:
        return lambda points: convert_with_gaps(shift(geodetic_with_gaps(points, source)), end, target)

    titles = source.name, target.name
    if arrival is None or arrival.fitted is None:
        move = through(arrival.move if arrival else lambda geodetic: geodetic)
        return Way(source, target, titles, move, move)
    shift, inverse = arrival.fitted

    def entering(points: Array) -> Array:
        return shift.entering(geodetic_with_gaps(points, source), inverse)

    def leaving(fitted: Array) -> Array:
        return convert_with_gaps(padded(fitted), shift.target if inverse else shift.source, source)

    plain = replace(shift, spreading=Spreading.NONE)
    reach = Reach(shift.fit, inverse, shift.spreading, entering, leaving)
    return Way(
        source, target, titles, through(arrival.move), through(lambda points: plain.apply(points, inverse)), reach
    )
