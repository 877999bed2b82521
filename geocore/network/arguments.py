"""The library's arguments, checked and put together as a problem. In its errors, a line is an observation, from 1."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geocore.arrays import Array, ArrayLike, mask_of
from geocore.coordinates.catalogue import find_system
from geocore.messages import GeocoreError
from geocore.network.kinds import ANGLE, COORDINATE, DIRECTION, GEOCENTRIC, KINDS, VECTOR
from geocore.network.library import Observation, Points
from geocore.network.model import LOCAL, XYZ, Builder, Network
from geocore.network.problem import Problem
from geocore.network.spaces import Earth, Flat, Space
from geocore.network.vectors import in_local_axes

_CODES = {kind.name: code for code, kind in enumerate(KINDS) if code != GEOCENTRIC}
Correlated = Sequence[tuple[Sequence[int], ArrayLike]]


def problem_of(
    observations: Sequence[Observation],
    fixed: Points,
    approximate: Points,
    datum_points: Sequence[str],
    system: str | None,
    refraction: float,
    correlated: Correlated,
) -> Problem:
    network = _network(observations, correlated)
    held, given = _coordinates(network, fixed), _coordinates(network, approximate)
    weighted = network.has(COORDINATE) & np.isfinite(network.value)
    given[network.start[weighted], (network.axis[weighted] - 1) % 3] = network.value[weighted]
    given = np.where(np.isnan(held), given, held)
    space: Space = Flat()
    if system is not None:
        if (projection := find_system(system).projection) is None:
            raise GeocoreError("error.plan_system")
        if np.isnan(given[:, 0]).all():
            raise GeocoreError("error.system_needs_point")
        space = Earth(projection, refraction)
    heights, chosen = given[np.isfinite(given[:, 2]), 2], np.outer(mask_of(network.names, datum_points), [True] * 3)
    used, height = np.ones(len(network), dtype=bool), float(heights.mean()) if heights.size else 0.0
    return in_local_axes(Problem(network, used, given, np.isfinite(held), chosen, space, height=height))


def _coordinates(network: Network, points: Points) -> Array:
    """Points that the network lacks are passed over."""
    found = np.full((len(network.names), 3), np.nan)
    for name, values in points.items():
        own = np.array([np.nan if value is None else value for value in values], dtype=float)
        if len(own) not in (2, 3) or np.isnan(own[0]) != np.isnan(own[1]) or np.isinf(own).any():
            raise GeocoreError("error.fixed_blank", names=[name])
        if name in network.index:
            found[network.index[name], : len(own)] = own
    if points and np.isnan(found).all():
        raise GeocoreError("error.no_control_used", names=list(points))
    return found


def _network(observations: Sequence[Observation], correlated: Correlated) -> Network:
    builder, sets, rows = Builder(), dict[tuple[str, object], int](), list[range]()
    in_groups = [index for indices, _ in correlated for index in indices]
    if len(set(in_groups)) < len(in_groups) or not set(in_groups) <= set(range(len(observations))):
        raise GeocoreError("error.covariance")
    for index, one in enumerate(observations):
        if (kind := _CODES.get(one.kind)) is None:
            raise GeocoreError("error.choice", value=one.kind, choices=list(_CODES))
        if kind == DIRECTION and (one.start, one.set) not in sets:
            sets[one.start, one.set] = builder.new_set()
        first = len(builder)
        covariance = _add(builder, one, kind, index + 1, sets[one.start, one.set] if kind == DIRECTION else -1)
        if covariance is not None and index not in in_groups:
            builder.correlate(covariance)
        rows.append(range(first, len(builder)))
    for indices, matrix in correlated:
        own, covariance = np.array([row for index in indices for row in rows[index]]), np.asarray(matrix, dtype=float)
        if covariance.shape != (len(own), len(own)):
            raise GeocoreError("error.covariance")
        builder.correlate(covariance, own)
    if not len(builder):
        raise GeocoreError("error.no_rows")
    network = builder.network()
    if (planned := np.isnan(network.value)).any() and not planned[~network.trait("position")].all():
        raise GeocoreError("error.partly_planned", line=int(network.line[planned.argmax()]))
    return replace(network, value=network.value + (np.nan if planned.any() else 0))


def _add(builder: Builder, one: Observation, kind: int, line: int, in_set: int) -> Array | None:
    """Returns its covariance matrix, if it has one."""
    counts = {VECTOR: (3,), COORDINATE: (2, 3)}.get(kind, (1,))
    values = np.full(counts[0], np.nan) if one.value is None else np.asarray(one.value, dtype=float).ravel()
    sigma, name = np.asarray(one.sigma, dtype=float), f"{one.start}→{one.end}"
    if len(values) not in counts or (kind == ANGLE) != bool(one.backsight):
        raise GeocoreError("error.size_line", line=line, name=name)
    if sigma.shape not in ((), values.shape, values.shape * 2) or not np.isfinite(sigma).all():
        raise GeocoreError("error.sigma_line", line=line, name=name)
    sigmas, axes = (
        np.ones(len(values)) * (1 if sigma.ndim == 2 else sigma),
        {VECTOR: XYZ, COORDINATE: LOCAL}.get(kind, (0,)),
    )
    end, heights = one.start if kind == COORDINATE else one.end, (one.instrument_height, one.target_height)
    for value, own, axis in zip(values.tolist(), sigmas.tolist(), axes, strict=False):
        builder.add(
            kind, one.start, end, value, own, line, back=one.backsight, in_set=in_set, heights=heights, axis=axis
        )
    return sigma if sigma.ndim == 2 else None
