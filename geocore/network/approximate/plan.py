"""The plan of a whole network: outwards from the given points, and through frames of their own where that sticks."""

from cmath import phase, rect
from collections.abc import Iterator
from itertools import combinations, islice
from statistics import median_low

from geocore.network.approximate.crossings import DECISIVE, cost_of
from geocore.network.approximate.frame import Frame
from geocore.network.approximate.legs import Legs, most_agreed

_NO_SCALE = 1000.0  # metres, of the first line of a network without any length
_DEPTH, _FORKS, _SEEDS = 2, 6, 60  # how far the search goes when it sticks


def find_plan(legs: Legs, given: dict[int, complex], wanted: list[int]) -> Frame:
    """It holds as many of the wanted points as can be placed for sure."""
    frame = Frame(legs, oriented=True)
    frame.add(given)
    while True:
        frame = _completed(frame, _DEPTH)
        missing = [point for point in wanted if point not in frame.places]
        if not (missing and (_join_any(frame, missing) or frame.place_weakly())):
            return frame


def _completed(frame: Frame, depth: int) -> Frame:
    """Where a point has two places, each is followed up, and the one is taken with which the later points agree."""
    while True:
        frame.grow()
        for point, (places, _) in list(frame.forks.items())[: _FORKS if depth else 0]:
            better, worse = sorted((_branch(frame, point, place, depth) for place in places), key=lambda one: one.cost)
            if worse.cost - better.cost > DECISIVE + better.cost - frame.cost:
                frame = better
                break
        else:
            return frame


def _branch(frame: Frame, point: int, place: complex, depth: int) -> Frame:
    branch = frame.copy()
    branch.spent += frame.forks[point][1]
    branch.add({point: place})
    return _completed(branch, depth - 1)


def _local_frames(legs: Legs, missing: list[int]) -> Iterator[Frame]:
    """Each starts from one line that no earlier one holds."""
    by_ties = sorted(missing, key=lambda point: -len(legs.neighbours(point)))
    for scaled in (True, False):
        covered: list[dict[int, complex]] = []
        for point in by_ties:
            sighted = [target for bundle in legs.at[point] for target in bundle.rays]
            others = [one for one in (*sighted, *legs.lengths[point]) if not scaled or one in legs.lengths[point]]
            for other in list(dict.fromkeys(others))[:3]:
                if not any(point in places and other in places for places in covered):
                    frame = _grown_from(legs, point, other, scaled)
                    covered.append(frame.places)
                    yield frame


def _grown_from(legs: Legs, point: int, other: int, scaled: bool) -> Frame:
    frame = Frame(legs, oriented=False, scaled=scaled)
    frame.add({point: 0j, other: complex(legs.lengths[point][other] if scaled else _NO_SCALE)})
    frame = _completed(frame, _DEPTH)
    if len(frame.places) == 2 and frame.forks and not frame.zeros:  # lengths alone cannot tell left from right
        frame.either_hand = True
        frame.add({third: places[0] for third, (places, _) in islice(frame.forks.items(), 1)})
        frame = _completed(frame, _DEPTH)
    return frame


def _join_any(frame: Frame, missing: list[int]) -> bool:
    """With fewer than two points of its own, the frame takes the largest other one as it is."""
    loose = []
    for local in islice(_local_frames(frame.legs, missing), _SEEDS):
        if moved := _fitted(local, frame):
            frame.add({point: place for point, place in moved.items() if point not in frame.places})
            return True
        if len(frame.places) < 2 and frame.places.keys() <= local.places.keys() and not local.either_hand:
            loose.append(local)
    if not loose:
        return False
    local = max(loose, key=lambda one: len(one.places))
    anchor, place = next(iter(frame.places.items()), (next(iter(local.places)), 0j))
    factor = _own_factor(local, arbitrary=True) or 1
    frame.add({point: place + (own - local.places[anchor]) * factor for point, own in local.places.items()})
    return True


def _own_factor(local: Frame, arbitrary: bool) -> complex | None:
    """The rotation and scale that its own azimuths and lengths give it; None if one is missing, unless `arbitrary`."""
    places, turns = local.places, [-zero for bundle, zero in local.zeros.items() if bundle.absolute]
    scales = [
        length / abs(places[other] - place)
        for point, place in places.items()
        for other, length in local.legs.lengths[point].items()
        if other in places and places[other] != place
    ]
    if not (arbitrary or (turns and scales)):
        return None
    return rect(median_low(scales or [1.0]), most_agreed(turns[:16] or [0.0]))


def _fitted(local: Frame, frame: Frame) -> dict[int, complex] | None:
    """The places of the local frame in the other, by the similarity that most common points agree with."""
    common = [point for point in local.places if point in frame.places]
    if len(common) == 1 and not local.either_hand and (factor := _own_factor(local, arbitrary=False)):
        here, there = local.places[common[0]], frame.places[common[0]]
        return {point: there + (place - here) * factor for point, place in local.places.items()}
    images = [local.places]
    if local.either_hand:
        images.append({point: place.conjugate() for point, place in local.places.items()})
    fits = sorted(filter(None, (_best_fit(one, local.scaled, frame, common) for one in images)), key=lambda fit: fit[0])
    if not fits or (fits[1:] and fits[1][0] - fits[0][0] < DECISIVE):
        return None
    return fits[0][1]


def _best_fit(
    places: dict[int, complex], scaled: bool, frame: Frame, common: list[int]
) -> tuple[float, dict[int, complex]] | None:
    fits, sample = [], common[:: len(common) // 12 + 1]
    size = max((abs(places[point] - places[sample[0]]) for point in sample), default=0)
    for first, second in combinations(sample, 2):
        here, there = places[second] - places[first], frame.places[second] - frame.places[first]
        if not (here and there):
            continue
        factor = there / here
        if scaled and abs(abs(factor) - 1) > 0.01:
            factor = rect(1, phase(factor))
        shift = frame.places[first] - places[first] * factor
        gaps = [abs(shift + places[point] * factor - frame.places[point]) / abs(size * factor) for point in sample]
        fits.append((cost_of(gaps), shift, factor))
    if not fits:
        return None
    cost, shift, factor = min(fits, key=lambda fit: fit[0])
    return cost, {point: shift + place * factor for point, place in places.items()}
