"""Every model of one dimension on the same points, and the simplest that is enough."""

from dataclasses import dataclass, replace

import numpy as np

from geocore.adjustment.distributions import f_critical
from geocore.adjustment.testing import Comparison
from geocore.messages import GeocoreError
from geocore.transform.fitting import fit_points
from geocore.transform.models import MODELS, REDUCED, BursaWolf
from geocore.transform.result import TransformationFit


@dataclass(frozen=True)
class Candidate:
    name: str
    fit: TransformationFit
    gains: dict[str, Comparison]  # the F-test against each simpler model nested in it

    @property
    def unknowns(self) -> int:
        return len(self.fit.unknowns)

    def beats(self, simpler: "Candidate", alpha: float) -> bool:
        """By the F-test where one contains the other; otherwise by the ratio of their variances."""
        own, other = self.fit, simpler.fit
        if simpler.name in self.gains:
            return self.gains[simpler.name].statistic > f_critical(alpha, other.dof - own.dof, own.dof)
        if not 0 < own.dof < other.dof:
            return False
        return other.omega / other.dof > own.omega / own.dof * f_critical(alpha, other.dof, own.dof)


@dataclass(frozen=True)
class ModelComparison:
    candidates: list[Candidate]  # simplest first
    chosen: str | None  # the candidate that equals the user's model

    def better_than(self, name: str | None, shared: float | None = None) -> list[str]:
        """The richer models that fit significantly better: each at the fit's α, or all together at a `shared` one."""
        own = next((one for one in self.candidates if one.name == name), None)
        if own is None:
            return []
        richer = [other for other in self.candidates if other.fit.dof < own.fit.dof]
        alpha = shared / max(len(richer), 1) if shared else own.fit.test.alpha
        return [other.name for other in richer if other.beats(own, alpha)]

    def checked(self, name: str | None) -> bool:
        """Whether any richer model could be tested against it."""
        return any(name in other.gains for other in self.candidates)

    @property
    def recommended(self) -> str | None:
        """The simplest checkable model that no richer one beats."""
        enough = (one.name for one in self.candidates if one.fit.dof and not self.better_than(one.name))
        return next(enough, None)


def compare_models(fit: TransformationFit) -> ModelComparison:
    """Fit, on the points that `fit` used, each model that they can carry."""
    own = fit.problem.model
    variants = {name: (model, ()) for name, model in MODELS.items() if _family(name) == name} | {
        name: (MODELS[base], held) for name, (base, held) in REDUCED.items()
    }
    fits, chosen = {}, None
    for name, (model, held) in variants.items():
        if (model.width, model.shifts) != (own.width, own.shifts) or (model.zoned and not own.zoned):
            continue
        hold = dict.fromkeys(held, 0.0)
        if model.name == _family(own.name) and hold == fit.problem.hold:
            chosen = name
        points = replace(fit.points, model=model, hold=hold, radius=fit.points.radius if model.zoned else np.inf)
        try:
            fits[name] = fit_points(points, fit.names, fit.used, fit.test)
        except GeocoreError:
            continue  # too few points for it, or too flat
    candidates = []
    for name, rich in sorted(fits.items(), key=lambda item: -item[1].dof):
        model = rich.problem.model
        simpler = [other for other in model.contains if other in fits]
        tests = {
            other: fit.test.nested((fits[other].omega, fits[other].dof), (rich.omega, rich.dof)) for other in simpler
        }
        candidates.append(Candidate(name, rich, {other: test for other, test in tests.items() if test}))
    return ModelComparison(candidates, chosen)


def _family(name: str) -> str:
    """The 3D similarities differ only in their parameters, so one stands for all."""
    return BursaWolf.name if MODELS[name].turns and MODELS[name].conformal else name
