"""PROJ strings for transformations."""

from math import pi

import numpy as np

from geocore.arrays import Array
from geocore.transform.models import Model

ARC_SECOND = pi / 648_000
_HELMERT = {"tx": "x", "ty": "y", "tz": "z", "rx": "rx", "ry": "ry", "rz": "rz", "scale": "s"}
_UNITS = {"length": 1.0, "angle": ARC_SECOND, "scale": 1e-6}


def _terms(values: dict[str, float]) -> str:
    # PROJ splits its arguments at "+", also inside an exponent.
    return " ".join(f"+{name}=" + f"{value + 0.0:.15g}".replace("e+", "e") for name, value in values.items())


def helmert_terms(model: Model, values: dict[str, float], prefix: str = "") -> str:
    """The seven parameters, or with the prefix "d" their rates, in PROJ's names and units."""
    return _terms({prefix + short: values.get(name, 0) / _UNITS[model.kinds[name]] for name, short in _HELMERT.items()})


def affine_string(matrix: Array, offset: Array) -> str:
    """For X = offset + matrix·x."""
    entries = {f"s{row + 1}{column + 1}": value for (row, column), value in np.ndenumerate(matrix)}
    return f"+proj=affine {_terms(dict(zip(('xoff', 'yoff', 'zoff'), offset, strict=False)) | entries)}"


def proj_string(
    model: Model,
    values: dict[str, float],
    matrix: Array,
    pivot: Array,
    convention: str = "position_vector",
    exact: bool = True,
) -> str | None:
    """PROJ's own operation for the models that it knows, and its general affine one for the rest."""
    if model.zoned:
        return None
    if set(model.kinds) == set(_HELMERT):
        terms = f"{helmert_terms(model, values)} +convention={convention}"
        if exact:
            terms += " +exact"
        if not model.about_centroid:
            return f"+proj=helmert {terms}"
        return f"+proj=molobadekas {terms} {_terms(dict(zip(('px', 'py', 'pz'), pivot, strict=True)))}"
    offset = pivot - matrix @ pivot
    offset[model.observed] += [values.get(name, 0) for name in model.shifts]
    return affine_string(matrix, offset)
