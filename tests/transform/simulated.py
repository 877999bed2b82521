"""Common points made with each model's equation as the documentation states it, without the library."""

import numpy as np
from scipy.spatial.transform import Rotation

CENTRE = np.array([4121948.56, 2652187.88, 4069023.76])  # near Ankara
SCALES = {
    "bursa-wolf": ["scale"],
    "molodensky-badekas": ["scale"],
    "veis": ["scale"],
    "krakiwsky-thomson": ["scale"],
    "affine8": ["scale_horizontal", "scale_vertical"],
    "affine9": ["scale_x", "scale_y", "scale_z"],
}
MODELS = ["height1d", "helmert2d", "affine2d", *SCALES, "affine12"]
INNER = ["1", "2", "3", "4", "5"]


def local_axes(point):
    """East, north, up on GRS80, by the textbook iteration."""
    e2, axial, lon = 0.00669438002290, np.hypot(*point[:2]), np.arctan2(point[1], point[0])
    lat = 0.0
    for _ in range(12):
        lat = np.arctan2(point[2] + e2 * 6378137 / np.sqrt(1 - e2 * np.sin(lat) ** 2) * np.sin(lat), axial)
    up = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    east = np.array([-np.sin(lon), np.cos(lon), 0])
    return np.array([east, np.cross(up, east), up])


def sources(rng, model, count=14):
    if model.endswith("d"):
        return ([490e3, 4130e3, 700] + rng.uniform(-1, 1, (count, 3)) * [5e3, 5e3, 100])[:, : 3 if "1" in model else 2]
    directions = rng.normal(size=(count, 3))
    radii = np.where(np.arange(count) < len(INNER), 3e3, 1.5e4) * rng.uniform(0.7, 1, count)
    return CENTRE + directions * (radii / np.linalg.norm(directions, axis=1))[:, None]


def random_parameters(rng, model, turn=1.4):
    def draw(names, size):
        return dict(zip(names, rng.uniform(-size, size, len(names)).tolist(), strict=True))

    if model == "height1d":
        return draw(["shift"], 30) | draw(["tilt_east", "tilt_north"], 1e-4)
    plane = draw(["t_east", "t_north"], 500) | draw(["rotation"], 2 * turn)
    if model == "helmert2d":
        return plane | draw(["scale"], 0.01)
    if model == "affine2d":
        return plane | draw(["scale_east", "scale_north", "skew"], 0.01)
    shifts = draw(["tx", "ty", "tz"], 500)
    if model == "affine12":
        return shifts | {f"a{r}{c}": (r == c) + rng.uniform(-0.2, 0.2) for r in "123" for c in "123"}
    angles = draw(["r_east", "r_north", "r_up"] if model == "veis" else ["rx", "ry", "rz"], turn)
    second = draw(["rx2", "ry2", "rz2"], 1e-3) if model == "krakiwsky-thomson" else {}
    return shifts | angles | second | draw(SCALES[model], 0.01)


def transform(model, p, x, origin):
    if model == "height1d":
        return x + np.outer(p["shift"] + (x - origin)[:, :2] @ [p["tilt_east"], p["tilt_north"]], [0, 0, 1])
    if model.endswith("2d"):
        east = (1 + p.get("scale", p.get("scale_east"))) * np.exp(1j * p["rotation"])
        north = (1 + p.get("scale", p.get("scale_north"))) * 1j * np.exp(1j * (p["rotation"] + p.get("skew", 0)))
        image = x[:, 0] * east + x[:, 1] * north
        return np.column_stack([image.real + p["t_east"], image.imag + p["t_north"]])

    shift, axes = np.array([p["tx"], p["ty"], p["tz"]]), local_axes(origin)
    if model == "affine12":
        return shift + x @ np.array([[p[f"a{r}{c}"] for c in "123"] for r in "123"]).T
    turn, scales = (
        Rotation.from_euler("XYZ", list(p.values())[3:6]).as_matrix(),
        1 + np.array([p[k] for k in SCALES[model]]),
    )
    if model in ("molodensky-badekas", "veis"):
        return origin + shift + scales * (x - origin) @ (axes.T @ turn @ axes if model == "veis" else turn).T
    if model == "krakiwsky-thomson":
        outer = origin + scales * Rotation.from_euler("XYZ", [p["rx2"], p["ry2"], p["rz2"]]).apply(x - origin)
        return shift + np.where(np.linalg.norm(x - origin, axis=1, keepdims=True) < 7e3, x, outer) @ turn.T
    if model == "affine8":
        return shift + ((x @ axes.T * scales[[0, 0, 1]]) @ axes) @ turn.T
    return shift + (x * scales) @ turn.T


def case(seed, model, count=14, turn=1.4, **changes):
    """The generator, true parameters, source and target, and the keywords that the fit needs."""
    rng = np.random.default_rng(seed)
    source, parameters = sources(rng, model, count), random_parameters(rng, model, turn) | changes
    origin = CENTRE if not model.endswith("d") else source.mean(axis=0)
    keywords = {"pivot": origin} | ({"inner": INNER} if model == "krakiwsky-thomson" else {})
    return rng, parameters, source, transform(model, parameters, source, origin), keywords


def noise(rng, model, shape, sigma=0.01):
    return rng.normal(0, sigma, shape) * ([0, 0, 1] if model == "height1d" else 1)
