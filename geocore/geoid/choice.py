"""The surfaces that a set of control points can carry, and the simplest good one."""

import numpy as np

from geocore.arrays import rms
from geocore.coordinates.plane import flat, spreads
from geocore.geoid.covariance import fit_covariance
from geocore.geoid.polynomial import DEGREES, Polynomial
from geocore.geoid.surface import Control, Surface
from geocore.messages import GeocoreError

# Simplest first, each with the least number of points that it needs.
SURFACES = {"constant": 1, "plane": 3, "quadratic": 6, "cubic": 10, "spline": 5, "collocation": 6}
MOST_DENSE = 4000  # points for the spline and collocation, which hold a few n×n arrays
_LINE, _NARROW = 0.005, 0.05  # width over length: refused, and warned of


def testable(count: int) -> tuple[str, ...]:
    """The surfaces that leave two degrees of freedom for every three unknowns. The flexible ones count as quadratic."""
    unknowns = SURFACES | dict.fromkeys(("spline", "collocation"), SURFACES["quadratic"])
    return tuple(model for model in SURFACES if 3 * (count - unknowns[model]) >= 2 * unknowns[model])


def check_layout(control: Control, model: str) -> None:
    count, least = len(control.values), SURFACES.get(model, 1)
    if count < least:
        raise GeocoreError("error.too_few_points", found=count, least=least, more=least - count)
    if model in ("spline", "collocation") and count > MOST_DENSE:
        raise GeocoreError("error.too_many_points", found=count, limit=MOST_DENSE)
    extents = spreads(control.places)
    if model != "constant" and count > 2 and (flat(extents, 1) or extents[1] < _LINE * extents[0]):
        raise GeocoreError("error.along_a_line", width=float(extents[1]))


def is_narrow(control: Control) -> bool:
    extents = spreads(control.places)
    return bool(extents[1] < _NARROW * extents[0])


class Trials:
    """Surfaces through one set of control points, each fitted once when first asked for."""

    def __init__(self, control: Control) -> None:
        self.control = control
        self._surfaces: dict[str, Surface] = {}

    def surface(self, model: str) -> Surface:
        if model not in self._surfaces:
            check_layout(self.control, model)
            if model in DEGREES:
                self._surfaces[model] = Polynomial(self.control, DEGREES[model])
            else:
                from geocore.geoid.kriging import Kriging

                covariance = fit_covariance(self.control, spline=model == "spline")
                self._surfaces[model] = Kriging(self.control, covariance, self.control.radius)
        return self._surfaces[model]

    def errors(self, models: tuple[str, ...] = tuple(SURFACES)) -> dict[str, float]:
        """The leave-one-out RMS of each surface that has one."""
        errors = {}
        for model in models:
            try:
                error = rms(self.surface(model).misfits.blunder)
            except GeocoreError:
                continue
            if error is not None:
                errors[model] = error
        return errors

    def best(self, models: tuple[str, ...] = tuple(SURFACES)) -> str:
        """The simplest testable surface within one standard error, and at least 5 %, of the least error."""
        errors = self.errors(tuple(model for model in testable(len(self.control.values)) if model in models))
        margin = max(1 / np.sqrt(2 * len(self.control.values)), 0.05)
        enough = min(errors.values(), default=0) * (1 + margin) + self.control.noise
        return next((model for model, error in errors.items() if error <= enough), "constant")
