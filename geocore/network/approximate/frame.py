"""Points placed one after another in one system of axes, the best tied first."""

from cmath import phase
from collections import Counter
from dataclasses import dataclass, field, replace
from heapq import heappop, heappush
from itertools import islice
from math import pi

from geocore.network.approximate.crossings import Places, Ties
from geocore.network.approximate.legs import Bundle, Legs, angle_between, most_agreed

_SURE, _WEAK = 0.05, 1e-6  # the least sine of a crossing
_ENOUGH = 16  # ties of one kind


@dataclass
class Frame:
    legs: Legs
    oriented: bool  # its north is the true one
    scaled: bool = True  # its unit is the metre
    either_hand: bool = False  # it may be a mirror image
    places: dict[int, complex] = field(default_factory=dict)
    zeros: dict[Bundle, float] = field(default_factory=dict)  # the bearing of each
    forks: dict[int, tuple[Places, float]] = field(default_factory=dict)  # points that have two places, at this cost
    spent: float = 0.0  # the cost of the places taken
    ties: Counter[int] = field(default_factory=Counter)  # of points not yet placed
    waiting: list[tuple[int, int, int]] = field(default_factory=list)
    turn: int = 0

    @property
    def cost(self) -> float:
        """How much its points disagree with their ties."""
        return self.spent + sum(cost for _, cost in self.forks.values())

    def copy(self) -> "Frame":
        own = {name: getattr(self, name).copy() for name in ("places", "zeros", "forks", "ties", "waiting")}
        return replace(self, **own)

    def add(self, places: dict[int, complex]) -> None:
        self.places |= places
        for point in places:
            self.forks.pop(point, None)
            self.ties.pop(point, None)
        for point in places:
            for bundle in (*self.legs.at[point], *self.legs.seen_by[point]):
                if bundle.station not in self.places:
                    self._tie(bundle.station)
                elif bundle not in self.zeros:
                    self._orient(bundle)
            for other in self.legs.lengths[point]:
                self._tie(other)

    def _tie(self, point: int) -> None:
        if point not in self.places:
            self.ties[point] += 1
            self.turn += 1
            heappush(self.waiting, (-self.ties[point], self.turn, point))

    def _carried_zero(self, bundle: Bundle) -> float | None:
        """From the bundles that look back at it. Bearings carried so gather less error than those from coordinates."""
        if bundle.absolute and self.oriented:
            return 0.0
        zeros = [
            self.zeros[other] + other.rays[bundle.station] + pi - bundle.rays[other.station]
            for other in self.legs.seen_by[bundle.station]
            if other in self.zeros and other.station in bundle.rays
        ]
        return most_agreed(zeros[:_ENOUGH]) if zeros else None

    def _orient(self, bundle: Bundle) -> None:
        here = self.places[bundle.station]
        lines = [(self.places[target] - here, ray) for target, ray in bundle.rays.items() if target in self.places]
        zeros = [phase(line) - ray for line, ray in sorted(lines, key=lambda one: -abs(one[0]))[:_ENOUGH]]
        if (carried := self._carried_zero(bundle)) is not None:
            # Unless the places of its targets outvote it.
            agreed = most_agreed([carried, *zeros])
            zeros = [carried if angle_between(agreed, carried) < 0.02 else agreed]
        if zeros:
            self.zeros[bundle] = most_agreed(zeros)
            for target in bundle.rays:
                self._tie(target)

    def _ties_of(self, point: int) -> Ties:
        legs, places = self.legs, self.places
        rays = (
            (places[one.station], self.zeros[one] + one.rays[point]) for one in legs.seen_by[point] if one in self.zeros
        )
        ties = Ties(list(islice(rays, _ENOUGH)))
        if self.scaled:
            ties.circles = [(places[other], length) for other, length in legs.lengths[point].items() if other in places]
            del ties.circles[_ENOUGH:]
        origins = {origin for origin, _ in ties.rays}
        for bundle in legs.at[point]:
            sights = [(places[target], ray) for target, ray in bundle.rays.items() if target in places][:_ENOUGH]
            if (zero := self._carried_zero(bundle)) is not None:
                ties.rays += [(target, zero + ray + pi) for target, ray in sights if target not in origins]
            if len(sights) > 1:
                ties.sights.append(sights)
        return ties

    def grow(self) -> None:
        while self.waiting:
            rank, _, point = heappop(self.waiting)
            if point not in self.places and -rank == self.ties[point]:
                self._try(point, _SURE)

    def place_weakly(self) -> bool:
        """One point whose ties cross at a bad angle."""
        return any(self._try(point, _WEAK) for point in list(self.ties))

    def _try(self, point: int, least_sine: float) -> bool:
        places, cost = self._ties_of(point).locate(least_sine)
        if len(places) == 2:
            self.forks[point] = places, cost
        elif places:
            self.spent += cost
            self.add({point: places[0]})
        return len(places) == 1
