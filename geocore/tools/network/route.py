"""What a network's result rests on, in a few sentences: its datum, its sigmas and its reductions."""

from dataclasses import replace

import numpy as np

from geocore.arrays import any_of, pick
from geocore.messages import Message
from geocore.network import kinds
from geocore.network.adjusting import Adjusted
from geocore.network.spaces import Earth, LocalSphere
from geocore.report.cells import number_text
from geocore.tools.network.posing import Posed


def direction(posed: Posed) -> Message:
    """For the head of the printed report."""
    name = (posed.place.system and posed.place.system.name) or Message("direction.unnamed")
    return Message("direction.planned" if posed.problem.is_planned else "direction.network", system=name)


def _datum(posed: Posed, result: Adjusted) -> Message:
    if posed.is_free:
        return Message("route.free_network")
    key = "route.weighted_control" if result.problem.weighted.any() else "route.fixed_control"
    return Message(key, names=pick(result.names, any_of(result.problem.control)))


def route(posed: Posed, result: Adjusted) -> list[Message]:
    return [_datum(posed, result), *_sigmas(posed, result), *_reductions(posed, result)]


def _sigmas(posed: Posed, result: Adjusted) -> list[Message]:
    network, own, unit = result.problem.network, result.problem.instrument, replace(posed.naming.small_angle, digits=1)
    lacking = result.used & np.isnan(network.sigma)

    def angle(value: float) -> str:
        return f"{number_text(value, unit)}{' cc' if unit.symbol == 'cc' else unit.symbol}"

    sighted = (kinds.DIRECTION, kinds.ANGLE, kinds.AZIMUTH, kinds.ZENITH, kinds.DISTANCE, kinds.SLOPE)
    parts = {
        sighted[:3]: Message("route.sigma_direction", value=angle(own.direction)),
        (kinds.ZENITH,): Message("route.sigma_zenith", value=angle(own.zenith)),
        sighted[4:]: Message("route.sigma_distance", value=1e3 * own.distance, ppm=own.distance_ppm),
        sighted: Message("route.sigma_centring", value=1e3 * own.centring),
        (kinds.DH,): Message("route.sigma_levelling", value=1e3 * own.levelling),
        (kinds.VECTOR,): Message("route.sigma_vector", value=1e3 * own.vector, ppm=own.vector_ppm),
    }
    taken = [text for codes, text in parts.items() if (lacking & network.has(*codes)).any()]
    sentences = [Message("route.instrument", parts=taken) if taken else Message("route.own_sigmas")]
    if own.antenna and network.has(kinds.VECTOR).any():
        sentences.append(Message("route.antenna", value=1e3 * own.antenna))
    return sentences


def _reductions(posed: Posed, result: Adjusted) -> list[Message]:
    space, system, network = result.problem.space, posed.place.system, result.problem.network
    if isinstance(space, LocalSphere):
        return [Message("route.local_sphere", k=space.refraction, height=space.height)]
    if not isinstance(space, Earth):
        return [Message("route.flat")]
    name = (system and system.name) or Message("route.stereographic")
    sentences = [Message("route.own_grid", system=name)] if space.true_north else []
    if not network.is_linear:
        sentences.append(Message("route.reduced", system=name, k=space.refraction))
    if any(space.geoid_slope):
        east, north = (1e6 * one for one in space.geoid_slope)
        sentences.append(Message("route.geoid_slope", east=east, north=north))
    if space.lift:
        sentences.append(Message("route.lift", height=space.lift))
    return sentences
