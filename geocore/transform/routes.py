"""Published transformations between two datums: directly, or in two steps by way of a third."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.epsg import Datum, Operation, dataset
from geocore.coordinates.rotation import CONVENTIONS
from geocore.messages import GeocoreError
from geocore.transform.known import known_transformation
from geocore.transform.proj import ARC_SECOND

_PARAMETERS = {"tx": 1, "ty": 1, "tz": 1, "rx": ARC_SECOND, "ry": ARC_SECOND, "rz": ARC_SECOND, "scale": 1e-6}
_CODES = re.compile(r"(?:EPSG\s*:*\s*)?\d{4,5}(?:\s*[+,]\s*(?:EPSG\s*:*\s*)?\d{4,5})?", re.IGNORECASE)


@dataclass(frozen=True)
class Step:
    operation: Operation
    inverse: bool = False

    @property
    def ends(self) -> tuple[Datum, Datum]:
        """Where it starts, and where it arrives."""
        source, target = self.operation.source, self.operation.target
        return (target, source) if self.inverse else (source, target)

    @property
    def parameters(self) -> dict[str, float]:
        """As published, in metres and radians."""
        pairs = zip(_PARAMETERS.items(), self.operation.values, strict=False)
        return {name: unit * value for (name, unit), value in pairs}

    @property
    def pivot(self) -> tuple[float, ...]:
        return self.operation.values[len(_PARAMETERS) :]

    def apply(self, geodetic: Array) -> Array:
        """Without a height (NaN), a point is taken on the ellipsoid, as EPSG's methods for two dimensions do."""
        model, (start, end) = "molodensky-badekas" if self.pivot else "bursa-wolf", self.ends
        mapping = known_transformation(self.parameters, model, convention=self.operation.kind, pivot=self.pivot or None)
        space = mapping.apply(start.ellipsoid.to_geocentric(np.nan_to_num(geodetic)), inverse=self.inverse)
        moved = end.ellipsoid.to_geodetic(space)
        moved[np.isnan(geodetic[:, 2]), 2] = np.nan
        return moved


@dataclass(frozen=True)
class Route:
    steps: tuple[Step, ...]

    @property
    def codes(self) -> list[int]:
        return [step.operation.code for step in self.steps]

    @property
    def key(self) -> str:
        """What chooses it."""
        return "+".join(f"EPSG:{code}" for code in self.codes)

    @property
    def accuracy(self) -> float:
        """The sum of those stated, in metres; infinite if one is not."""
        return sum(inf if step.operation.accuracy is None else step.operation.accuracy for step in self.steps)

    @property
    def narrowest(self) -> Operation:
        return min((step.operation for step in self.steps), key=lambda operation: operation.area.size)

    def is_settled_by(self, codes: list[int]) -> bool:
        """Whether those of its steps that are not named are better than those that are."""
        named = Route(tuple(step for step in self.steps if step.operation.code in codes))
        return named == self or self.accuracy < 2 * named.accuracy

    def covers(self, geodetic: Array) -> Array:
        return np.all([step.operation.area.contains(geodetic) for step in self.steps], axis=0)

    def apply(self, geodetic: Array) -> Array:
        for step in self.steps:
            geodetic = step.apply(geodetic)
        return geodetic


def _steps_from(datum: str | None) -> Iterator[Step]:
    for operation in dataset().operations.values():
        if datum in (operation.source.name, operation.target.name):
            yield Step(operation, inverse=operation.source.name != datum)


def _routes(source: str | None, target: str | None) -> list[Route]:
    """All that need neither a grid nor an epoch, the most accurate first."""
    firsts = [step for step in _steps_from(source) if step.operation.kind in CONVENTIONS]
    lasts: dict[str, list[Step]] = {}
    for step in _steps_from(target):
        if step.operation.kind in CONVENTIONS:
            lasts.setdefault(step.ends[1].name, []).append(Step(step.operation, not step.inverse))
    routes = [Route((step,)) for step in firsts if step.ends[1].name == target]
    routes += [Route((first, last)) for first in firsts for last in lasts.get(first.ends[1].name, ())]
    return sorted(routes, key=lambda route: (route.accuracy, len(route.steps), route.narrowest.area.size, route.codes))


def offered_routes(source: str | None, target: str | None, geodetic: Array) -> list[Route]:
    """The current ones that cover every point. One of two steps must be better than all of one."""
    current = [route for route in _routes(source, target) if not any(step.operation.superseded for step in route.steps)]
    sample = geodetic[:: 1 + len(geodetic) // 100]
    covering = [route for route in current if route.covers(sample).all() and route.covers(geodetic).all()]
    direct = [route.accuracy for route in covering if len(route.steps) == 1]
    return [route for route in covering if len(route.steps) == 1 or not direct or route.accuracy < min(direct)]


def published_grids(source: str | None, target: str | None, geodetic: Array) -> list[Operation]:
    """Those between the two datums that cover every point."""
    steps = (step for step in _steps_from(source) if step.operation.kind == "grid" and step.ends[1].name == target)
    return [
        step.operation
        for step in steps
        if not step.operation.superseded and step.operation.area.contains(geodetic).all()
    ]


def route_codes(text: str) -> list[int] | None:
    """Those of a text such as "EPSG:1783+EPSG:5260"."""
    return list(map(int, re.findall(r"\d+", text))) if _CODES.fullmatch(text.strip()) else None


def named_routes(codes: list[int], source: str | None, target: str | None) -> list[Route]:
    """The route of these codes; or, if one code leads only part of the way, those that it belongs to."""
    for code in codes:
        if (operation := dataset().operations.get(code)) is None:
            raise GeocoreError("error.no_operation", code=code)
        if operation.kind == "grid":
            raise GeocoreError("error.needs_grid", code=code, name=operation.name, grid=operation.values[0])
        if operation.kind == "epoch":
            raise GeocoreError("error.needs_epoch", code=code, name=operation.name)
    routes = [route for route in _routes(source, target) if set(codes) <= set(route.codes)]
    return [route for route in routes if len(route.codes) == len(codes)] or routes
