"""The transformation models. Each is X = p + T + M·(x − p), and says how M depends on its parameters.

To add a model: write its class, list it in `MODELS`, and give it labels in `locale/`.
"""

from dataclasses import dataclass, field
from math import atan2, cos, hypot, remainder, sin, tau

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.rotation import best_similarity, rotation_angles, rotation_matrix
from geocore.messages import GeocoreError

# Parameter name → its kind: "length" (m), "angle" (rad), "scale" (factor − 1), "slope" or "factor".
Kinds = dict[str, str]
_ROTATIONS = dict.fromkeys(("rx", "ry", "rz"), "angle")


@dataclass(frozen=True)
class Frame:
    """What a model needs beside its parameters."""

    local: Array = field(default_factory=lambda: np.eye(3))  # rows east, north, up at the pivot
    base: Array = field(default_factory=lambda: np.eye(3))  # the angles turn on from this rotation


class Model:
    name: str
    width = 3  # coordinates of a point
    observed = slice(None)  # those that the model changes
    shifts: tuple[str, ...] = ("tx", "ty", "tz")
    shape: Kinds  # the parameters of M
    least: int  # common points needed
    spread: int  # dimensions that they must span
    about_centroid = False  # p is the centroid or a given point, not the origin
    conformal = False
    turns = False  # its first three shape parameters are rotations about axes
    zoned = False
    contains: tuple[str, ...] = ()  # the simpler models nested in it, richest first

    @property
    def kinds(self) -> Kinds:
        return dict.fromkeys(self.shifts, "length") | self.shape

    def matrices(self, shape: Array, frame: Frame) -> list[Array]:
        """M for each zone; all models but one have a single zone."""
        raise NotImplementedError

    def guess(self, source: Array, target: Array, frame: Frame) -> Array:
        """Shape parameters in closed form from centred coordinates."""
        raise NotImplementedError

    def describe(self, shape: Array, frame: Frame) -> dict[str, tuple[float, str]]:
        """The parameters to report, derived ones included, each with its kind."""
        return {name: (float(value), kind) for (name, kind), value in zip(self.shape.items(), shape, strict=True)}


class Height1D(Model):
    """H′ = H + shift + tilt_east·(east − east₀) + tilt_north·(north − north₀)."""

    name, least, spread, about_centroid = "height1d", 3, 2, True
    observed, shifts = slice(2, 3), ("shift",)
    shape = {"tilt_east": "slope", "tilt_north": "slope"}
    contains = ("shift1d",)

    def matrices(self, shape: Array, frame: Frame) -> list[Array]:
        return [np.array([[1, 0, 0], [0, 1, 0], [shape[0], shape[1], 1]])]

    def guess(self, source: Array, target: Array, frame: Frame) -> Array:
        return np.linalg.lstsq(source[:, :2], target[:, 2] - source[:, 2])[0]


class Helmert2D(Model):
    """east′ = t_east + a·east − b·north, north′ = t_north + a·north + b·east."""

    name, width, least, spread, conformal = "helmert2d", 2, 2, 1, True
    shifts = ("t_east", "t_north")
    shape = {"scale": "scale", "rotation": "angle"}
    contains = ("rigid2d",)

    def matrices(self, shape: Array, frame: Frame) -> list[Array]:
        a, b = (1 + shape[0]) * cos(shape[1]), (1 + shape[0]) * sin(shape[1])
        return [np.array([[a, -b], [b, a]])]

    def guess(self, source: Array, target: Array, frame: Frame) -> Array:
        scale, rotation = best_similarity(source, target)
        return np.array([scale - 1, atan2(rotation[1, 0], rotation[0, 0])])

    def describe(self, shape: Array, frame: Frame) -> dict[str, tuple[float, str]]:
        a, b = self.matrices(shape, frame)[0][:, 0]
        return {"a": (a, "factor"), "b": (b, "factor")} | super().describe(shape, frame)


class Affine2D(Model):
    """The east axis is scaled and turned by the rotation, the north axis by rotation + skew."""

    name, width, least, spread = "affine2d", 2, 3, 2
    shifts = ("t_east", "t_north")
    shape = {"scale_east": "scale", "scale_north": "scale", "rotation": "angle", "skew": "angle"}
    contains = ("helmert2d", "rigid2d")

    def matrices(self, shape: Array, frame: Frame) -> list[Array]:
        east, north = shape[2], shape[2] + shape[3]
        return [np.array([[cos(east), -sin(north)], [sin(east), cos(north)]]) * (1 + shape[:2])]

    def guess(self, source: Array, target: Array, frame: Frame) -> Array:
        (a11, a21), (a12, a22) = np.linalg.lstsq(source, target)[0]
        rotation = atan2(a21, a11)
        return np.array(
            [hypot(a11, a21) - 1, hypot(a12, a22) - 1, rotation, remainder(atan2(-a12, a22) - rotation, tau)]
        )

    def describe(self, shape: Array, frame: Frame) -> dict[str, tuple[float, str]]:
        entries = zip(("a11", "a12", "a21", "a22"), self.matrices(shape, frame)[0].ravel(), strict=True)
        return {name: (value, "factor") for name, value in entries} | super().describe(shape, frame)


class BursaWolf(Model):
    """X = T + (1 + s)·R·x. Its subclasses change the axes of R or put another matrix in place of 1 + s."""

    name, least, spread, conformal, turns = "bursa-wolf", 3, 2, True, True
    shape = _ROTATIONS | {"scale": "scale"}
    contains: tuple[str, ...] = ("rigid3d", "shift3d")

    def axes(self, frame: Frame) -> Array:
        return np.eye(3)

    def stretch(self, scales: Array, frame: Frame) -> Array:
        return np.eye(3) * (1 + scales)

    def matrices(self, shape: Array, frame: Frame) -> list[Array]:
        axes = self.axes(frame)
        return [axes.T @ rotation_matrix(shape[:3]) @ frame.base @ axes @ self.stretch(shape[3:], frame)]

    def guess(self, source: Array, target: Array, frame: Frame) -> Array:
        scale, rotation = best_similarity(source, target)
        axes = self.axes(frame)
        return np.append(rotation_angles(axes @ rotation @ axes.T), [scale - 1] * (len(self.shape) - 3))

    def describe(self, shape: Array, frame: Frame) -> dict[str, tuple[float, str]]:
        rotation = rotation_matrix(shape[:3]) @ frame.base
        described = super().describe(np.append(rotation_angles(rotation), shape[3:]), frame)
        other = zip(self.shape, rotation_angles(rotation.T), strict=False)
        return described | {f"{name}_frame": (angle, "angle") for name, angle in other}


class MolodenskyBadekas(BursaWolf):
    """X = x₀ + T + (1 + s)·R·(x − x₀)."""

    name, about_centroid = "molodensky-badekas", True


class Veis(MolodenskyBadekas):
    """Molodensky-Badekas with R about the local east, north and up axes at x₀."""

    name = "veis"
    shape = dict.fromkeys(("r_east", "r_north", "r_up"), "angle") | {"scale": "scale"}

    def axes(self, frame: Frame) -> Array:
        return frame.local


class KrakiwskyThomson(BursaWolf):
    """X = T + R₁·x in the inner zone, X = T + R₁·(x₀ + (1 + s)·R₂·(x − x₀)) outside it."""

    name, least, conformal, zoned = "krakiwsky-thomson", 5, False, True
    shape = _ROTATIONS | dict.fromkeys(("rx2", "ry2", "rz2"), "angle") | {"scale": "scale"}
    contains = ("rigid3d", "shift3d")

    def matrices(self, shape: Array, frame: Frame) -> list[Array]:
        datum = rotation_matrix(shape[:3]) @ frame.base
        return [datum, (1 + shape[6]) * datum @ rotation_matrix(shape[3:6])]

    def guess(self, source: Array, target: Array, frame: Frame) -> Array:
        start = super().guess(source, target, frame)
        start[3:6] = 0
        return start

    def describe(self, shape: Array, frame: Frame) -> dict[str, tuple[float, str]]:
        other = zip(("rx2", "ry2", "rz2"), rotation_angles(rotation_matrix(shape[3:6]).T), strict=True)
        return super().describe(shape, frame) | {f"{name}_frame": (angle, "angle") for name, angle in other}


class Affine8(BursaWolf):
    """X = T + R·S·x, with one scale across the local vertical and one along it."""

    name, conformal = "affine8", False
    shape = _ROTATIONS | {"scale_horizontal": "scale", "scale_vertical": "scale"}
    contains = ("bursa-wolf", "rigid3d", "shift3d")

    def stretch(self, scales: Array, frame: Frame) -> Array:
        return frame.local.T * (1 + scales[[0, 0, 1]]) @ frame.local


class Affine9(BursaWolf):
    """X = T + R·S·x, with a scale along each source axis."""

    name, conformal = "affine9", False
    shape = _ROTATIONS | dict.fromkeys(("scale_x", "scale_y", "scale_z"), "scale")
    contains = Affine8.contains


class Affine12(Model):
    """X = T + A·x with any matrix A."""

    name, least, spread = "affine12", 4, 3
    shape = {f"a{row}{column}": "factor" for row in "123" for column in "123"}
    contains = ("bursa-wolf", "affine9", "affine8", "rigid3d", "shift3d")

    def matrices(self, shape: Array, frame: Frame) -> list[Array]:
        return [shape.reshape(3, 3)]

    def guess(self, source: Array, target: Array, frame: Frame) -> Array:
        return np.linalg.lstsq(source, target)[0].T.ravel()


MODELS: dict[str, Model] = {
    model.name: model()
    for model in (
        *(Helmert2D, Affine2D, Height1D, BursaWolf, MolodenskyBadekas),
        *(Veis, KrakiwskyThomson, Affine8, Affine9, Affine12),
    )
}

# Simpler models that are one of the above with these parameters held at zero.
REDUCED = {
    "shift1d": ("height1d", ("tilt_east", "tilt_north")),
    "rigid2d": ("helmert2d", ("scale",)),
    "shift3d": ("bursa-wolf", ("rx", "ry", "rz", "scale")),
    "rigid3d": ("bursa-wolf", ("scale",)),
}


def find_model(name: str) -> Model:
    if name not in MODELS:
        raise GeocoreError("error.choice", value=name, choices=list(MODELS))
    return MODELS[name]


def check_parameters(model: Model, values: dict[str, float]) -> None:
    """Refuse a name that the model does not have, and a scale that would collapse or mirror it."""
    for name, value in values.items():
        if name not in model.kinds:
            raise GeocoreError("error.choice", value=name, choices=list(model.kinds))
        if not np.isfinite(value) or (model.kinds[name] == "scale" and value <= -1):
            raise GeocoreError("error.parameter_value", name=name)
