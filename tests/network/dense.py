"""A plain dense adjustment on a flat earth, with numerical derivatives, to hold the real one against."""

import numpy as np
from scipy.linalg import block_diag


def _computed(one, places, zeros):
    def line(end):
        return places[end] - places[one.start] + [0, 0, one.target_height - one.instrument_height]

    east, north, up = line(one.end)
    bearing = np.arctan2(east, north)
    if one.kind == "direction":
        return [bearing - zeros[one.start, one.set]]
    if one.kind == "angle":
        return [bearing - np.arctan2(*line(one.backsight)[:2])]
    if one.kind == "coordinate":
        return places[one.start][: len(one.value)]
    level = np.hypot(east, north)
    values = {"azimuth": [bearing], "distance": [level], "slope": [np.hypot(level, up)], "dh": [up]}
    return (values | {"zenith": [np.arctan2(level, up)], "vector": [east, north, up]})[one.kind]


class Dense:
    """The unknowns are `width` coordinates of each point that is not fixed, and then the orientations."""

    def __init__(self, survey, fixed, width=2, chosen=None):
        self.observations, self.width = survey.observations, width
        self.places = {name: place.copy() for name, place in survey.points.items()}
        self.free = [name for name in self.places if name not in fixed]
        self.zeros = {
            (one.start, one.set): survey.bearing(one.start, one.end) - one.value
            for one in self.observations
            if one.kind == "direction"
        }
        self.covariance = block_diag(
            *(
                one.sigma if np.ndim(one.sigma) == 2 else np.diag(np.ones(np.size(one.value)) * one.sigma**2)
                for one in self.observations
            )
        )
        self.weights, self.parameters = (
            np.linalg.inv(self.covariance),
            np.zeros(width * len(self.free) + len(self.zeros)),
        )
        steps = np.diag([1e-3] * (width * len(self.free)) + [1e-6] * len(self.zeros))
        for _ in range(3):
            changes = [self.gaps(self.parameters + step) - self.gaps(self.parameters - step) for step in steps]
            self.design = np.column_stack(changes) / (2 * np.diag(steps))
            self.qxx = self._inverse(self.design.T @ self.weights @ self.design, chosen)
            self.parameters -= self.qxx @ self.design.T @ self.weights @ self.gaps(self.parameters)
        self.residuals = self.gaps(self.parameters)
        self.qvv = self.covariance - self.design @ self.qxx @ self.design.T
        self.redundancy, self.omega = np.diag(self.qvv @ self.weights), self.residuals @ self.weights @ self.residuals
        self.dof = round(self.redundancy.sum())
        self.m0 = np.sqrt(self.omega / self.dof)
        self.bias_weights = np.diag(self.weights @ self.qvv @ self.weights)

    def _inverse(self, normal, chosen):
        """With the minimum trace over the chosen points, by bordering."""
        if chosen is None:
            return np.linalg.inv(normal)
        scale = np.sqrt(np.diag(normal))
        values, axes = np.linalg.eigh(normal / np.outer(scale, scale))
        border = axes[:, values < 1e-9] / scale[:, None]
        border[
            ~np.append(np.repeat([name in chosen for name in self.free], self.width), [False] * len(self.zeros)).astype(
                bool
            )
        ] = 0
        border *= 1e3 / np.linalg.norm(border, axis=0)
        whole = np.block([[normal, border], [border.T, np.zeros((border.shape[1],) * 2)]])
        return np.linalg.inv(whole)[: len(normal), : len(normal)]

    def moved(self, parameters):
        offsets = np.pad(
            parameters[: self.width * len(self.free)].reshape(-1, self.width), ((0, 0), (0, 3 - self.width))
        )
        return self.places | {name: self.places[name] + offset for name, offset in zip(self.free, offsets, strict=True)}

    def gaps(self, parameters):
        places, turns = self.moved(parameters), parameters[self.width * len(self.free) :]
        zeros = {key: zero + turn for (key, zero), turn in zip(self.zeros.items(), turns, strict=True)}
        gaps = [np.subtract(_computed(one, places, zeros), one.value) for one in self.observations]
        turning = [one.kind in ("direction", "angle", "azimuth") for one in self.observations]
        return np.concatenate(
            [(gap + np.pi) % (2 * np.pi) - np.pi if turns else gap for gap, turns in zip(gaps, turning, strict=True)]
        )

    def covariance_of(self, name, origin=None):
        """Scaled by m0; against another point, if one is named."""
        function = np.zeros((self.width, len(self.parameters)))
        for point, sign in ((name, 1), (origin, -1)):
            if point in self.free:
                function[:, self.width * self.free.index(point) :][:, : self.width] = sign * np.eye(self.width)
        return self.m0**2 * function @ self.qxx @ function.T


def ellipse(covariance):
    """The two axes, and the azimuth of the larger in degrees."""
    values, axes = np.linalg.eigh(covariance[:2, :2])
    return np.sqrt(values[1]), np.sqrt(values[0]), np.degrees(np.arctan2(*axes[:, 1])) % 180
