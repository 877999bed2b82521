"""Transformations from published parameters, with no common points."""

from collections.abc import Mapping

import numpy as np

from geocore.arrays import ArrayLike, as_points
from geocore.coordinates.rotation import CONVENTIONS, rotation_matrix, small_angle_matrix
from geocore.messages import GeocoreError
from geocore.transform.mapping import Transformation
from geocore.transform.models import Frame, check_parameters, find_model
from geocore.transform.problem import local_axes
from geocore.transform.proj import proj_string


def known_transformation(
    parameters: Mapping[str, float],
    model: str = "bursa-wolf",
    *,
    convention: str | None = None,
    exact: bool = False,
    pivot: ArrayLike | None = None,
    rates: Mapping[str, float] | None = None,
    years: float = 0.0,
) -> Transformation:
    """Build a transformation from its parameters: metres, radians, and scales as factor − 1.

    Rotations need a `convention`, "position_vector" or "coordinate_frame". In 3D they enter
    EPSG's small-angle matrix unless `exact`. `rates` are per year, applied for `years` since
    their reference epoch. A parameter that is not given has no effect.

    >>> known_transformation({"tx": 84.0, "scale": 1e-6}).apply([[1e6, 0, 0]]).round(3).tolist()
    [[1000085.0, 0.0, 0.0]]
    """
    form = find_model(model)
    if form.zoned:
        raise GeocoreError("error.known_zoned")
    values = {name: float(name in ("a11", "a22", "a33")) for name in form.kinds} | dict(parameters)
    for name, rate in (rates or {}).items():
        values[name] = values.get(name, 0.0) + rate * years
    check_parameters(form, values)
    angular = np.array([kind == "angle" for kind in form.shape.values()])
    shape = np.array([values[name] for name in form.shape])
    if convention not in CONVENTIONS and (convention or shape[angular].any()):
        raise GeocoreError("error.convention")
    if pivot is None and shape.any() and (form.about_centroid or model == "affine8"):
        raise GeocoreError("error.pivot_needed")
    place = np.zeros(form.width) if pivot is None else as_points(pivot, form.width)[0]
    frame = Frame(local_axes(place))
    origin = place if form.about_centroid else np.zeros(form.width)

    if form.turns:
        if not exact and np.abs(shape[:3]).max() > 1e-3:
            raise GeocoreError("error.small_angle")
        rotation = (rotation_matrix if exact else small_angle_matrix)(shape[:3])
        frame = Frame(frame.local, rotation.T if convention == "coordinate_frame" else rotation)
        shape[:3] = 0
    elif convention == "coordinate_frame":
        shape[angular] *= -1
    (matrix,) = form.matrices(shape, frame)
    image = origin.copy()
    image[form.observed] += [values[name] for name in form.shifts]
    proj = proj_string(form, values, matrix, origin, convention or CONVENTIONS[0], exact)
    return Transformation((matrix,), origin, image, proj)
