"""An adjusted network as input for GNU Gama, which then gives the same result.

Gama's earth is flat, so observations are written as reduced to the chart. x is north and y east, where Gama 2.24 reads
covariances rightly; a network of vectors alone stays geocentric.
"""

from collections.abc import Iterator
from html import escape

import numpy as np
from scipy.linalg import block_diag

from geocore.arrays import Array
from geocore.formats.surveys.gama import CC, GON, SIGHTS
from geocore.network import kinds
from geocore.network.adjusting import Adjusted
from geocore.network.equations import computed_values
from geocore.network.spaces import EarthScene, FlatScene

_TAGS = {kind: tag for tag, (kind, _) in SIGHTS.items()}
_NORTH_FIRST = np.eye(3)[[1, 0, 2]]


def write_gama(result: Adjusted) -> bytes:
    writer = _Writer(result)
    sigmas, angles = "apriori" if result.a_priori else "aposteriori", "left" if writer.network.sense > 0 else "right"
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        '<gama-local xmlns="http://www.gnu.org/software/gama/gama-local">',
        f'<network axes-xy="ne" angles="{angles}-handed">',
        f'<parameters sigma-apr="10" sigma-act="{sigmas}" tol-abs="1000000" />',
        "<points-observations>",
        *writer.points(),
        *writer.clusters(),
        "</points-observations>\n</network>\n</gama-local>\n",
    ]
    return "\n".join(lines).encode()


def _element(tag: str, closed: bool = True, **attributes: str | float) -> str:
    texts = {key.rstrip("_"): one if isinstance(one, str) else f"{one:.15g}" for key, one in attributes.items()}
    pairs = [f'{key}="{escape(text)}"' for key, text in texts.items()]
    return f"<{' '.join([tag, *pairs])}{' /' * closed}>"


def _matrix(covariance: Array) -> str:
    rows = (" ".join(f"{value:.15g}" for value in row[at:]) for at, row in enumerate(covariance.tolist()))
    return "\n".join([f'<cov-mat dim="{len(covariance)}" band="{len(covariance) - 1}">', *rows, "</cov-mat>"])


class _Writer:
    def __init__(self, result: Adjusted) -> None:
        self.result, self.problem, self.network, scene = (
            result,
            result.problem,
            result.problem.network,
            result.solution.scene,
        )
        network, problem, every = self.network, self.problem, np.arange(len(self.network))
        self.covariance = result.solution.setup.weighting.covariance(result.solution.sigmas).tocsr()
        self.residuals = np.nan_to_num(result.solution.residuals)
        self.geocentric = False
        self.to_file = np.broadcast_to(_NORTH_FIRST, (len(network.names), 3, 3))  # from a point's Cartesian axes
        self.places, starts = scene.chart[:, [1, 0, 2]], result.solution.setup.start
        self.given = starts[:, [1, 0, 2]]
        if isinstance(scene, EarthScene):
            is_whole = (problem.held[:, 0] == problem.held[:, 2]).all()
            self.geocentric = bool(is_whole and network.has(kinds.VECTOR, kinds.GEOCENTRIC)[problem.used].all())
            self.to_file = _NORTH_FIRST @ scene.stretch @ scene.frames
            if self.geocentric:
                self.to_file = np.broadcast_to(np.eye(3), self.to_file.shape)
                self.places, self.given = scene.geocentric, scene.earth.at(starts).geocentric
        orientations = np.append(np.nan_to_num(result.solution.orientations), 0)[network.sets]
        self.values = computed_values(network, every, FlatScene(scene.chart)) - orientations - self.residuals

    def points(self) -> Iterator[str]:
        """Datum points keep their given coordinates, on which the datum rests."""
        problem, setup = self.problem, self.result.solution.setup
        chosen = (
            setup.columns.split(setup.datum.chosen)[0] > 0 if setup.datum else np.zeros(problem.held.shape, dtype=bool)
        )
        places = np.where(chosen | problem.held, self.given, self.places)
        for point in np.flatnonzero(problem.observed.any(axis=1)).tolist():
            own: dict[str, str | float] = {"id": self.network.names[point]}
            roles = {"fix": "", "adj": ""}
            for axis in np.flatnonzero(problem.observed[point]).tolist():
                letter = "xyz"[axis]
                own[letter] = places[point, axis]
                roles["fix" if problem.held[point, axis] else "adj"] += (
                    letter.upper() if chosen[point, axis] else letter
                )
            yield _element("point", True, **own, **{role: letters for role, letters in roles.items() if letters})

    def clusters(self) -> Iterator[str]:
        """Each holds one set, or rows that are correlated, or both."""
        network = self.network
        keys = network.item.copy()
        keys[network.trait("position")] = -1 - network.start[network.trait("position")]
        first = np.full(network.set_count + 1, len(network))
        np.minimum.at(first, network.sets, np.arange(len(network)))
        keys = np.where(network.sets >= 0, first[network.sets], keys)
        for rows, _ in network.groups:
            keys[np.isin(keys, keys[rows])] = keys[rows[0]]
        clusters: dict[int, list[int]] = {}
        for row in np.flatnonzero(self.problem.used).tolist():
            clusters.setdefault(int(keys[row]), []).append(row)
        correlated = {int(keys[rows[0]]) for rows, _ in network.groups}
        for key, rows_of_key in clusters.items():
            rows = np.array(rows_of_key)
            if network.axis[rows[0]]:
                yield from self._components(rows)
            else:
                yield from self._sights(rows, key in correlated)

    def _sights(self, rows: Array, correlated: bool) -> Iterator[str]:
        network, names = self.network, self.network.names
        units = np.array([CC if kinds.KINDS[kind].angular else 1e-3 for kind in network.kind[rows]])
        levelled = bool((network.kind[rows] == kinds.DH).all())
        station = names[network.start[rows[(network.sets[rows] >= 0).argmax()]]]
        yield "<height-differences>" if levelled else _element("obs", False, from_=station)
        for row, unit in zip(rows.tolist(), units.tolist(), strict=True):
            kind, own = network.kind[row], dict[str, str | float]()
            if kind != kinds.DIRECTION:
                own["from_"] = names[network.start[row]]
            own |= (
                {"bs": names[network.back[row]], "fs": names[network.end[row]]}
                if kind == kinds.ANGLE
                else {"to": names[network.end[row]]}
            )
            own["val"] = self.values[row] / GON % 400 if unit == CC else self.values[row]
            own["stdev"] = self.result.solution.sigmas[row] / unit
            if kind in (kinds.SLOPE, kinds.ZENITH) and network.heights[row].any():
                own["from_dh"], own["to_dh"] = network.heights[row]
            yield _element(_TAGS.get(kind, "dh"), True, **own)
        if correlated:
            yield _matrix(self.covariance[rows][:, rows].toarray() / np.outer(units, units))
        yield "</height-differences>" if levelled else "</obs>"

    def _components(self, rows: Array) -> Iterator[str]:
        """Vectors or weighted points, each turned into the axes of the file."""
        network, names, turns = self.network, self.network.names, []
        is_vector = network.kind[rows[0]] == kinds.VECTOR
        yield "<vectors>" if is_vector else "<coordinates>"
        items = network.item[rows] if is_vector else network.start[rows]
        for own in np.split(rows, np.flatnonzero(np.diff(items)) + 1):
            start, end = network.start[own[0]], network.end[own[0]]
            to_file = _NORTH_FIRST if network.kind[own[0]] == kinds.COORDINATE else self.to_file[start]
            turn = to_file @ network.along[own].T
            axes = np.flatnonzero(np.abs(turn).max(axis=1) > 1e-9)
            values = self.places[end] - is_vector * self.places[start] - turn @ self.residuals[own]
            turns.append(turn[axes])
            if is_vector:
                yield _element("vec", from_=names[start], to=names[end], dx=values[0], dy=values[1], dz=values[2])
            else:
                yield _element("point", True, id=names[start], **{"xyz"[axis]: values[axis] for axis in axes})
        whole = block_diag(*turns)
        yield _matrix(1e6 * whole @ self.covariance[rows][:, rows].toarray() @ whole.T)
        yield "</vectors>" if is_vector else "</coordinates>"
