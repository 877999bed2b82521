"""Fitting a transformation to common points."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from geocore.adjustment.dense import UndeterminedError
from geocore.adjustment.engine import Adjustment, adjust
from geocore.adjustment.least_absolute import MEDIAN_EFFICIENCY, absolute_scale, minimise_absolute
from geocore.adjustment.robust import majority, robust_inliers, subsets
from geocore.adjustment.snooping import Removal
from geocore.adjustment.testing import OutlierTest, block_misfits
from geocore.arrays import Array, ArrayLike, as_names, as_points, mask_of, pick, spread
from geocore.messages import GeocoreError
from geocore.transform.geometry import check_geometry, inner_zone
from geocore.transform.models import Model, check_parameters, find_model
from geocore.transform.problem import Problem
from geocore.transform.residuals import stretch_heights
from geocore.transform.result import TransformationFit

ESTIMATORS = ("ls", "tls", "l1", "robust")
MOST_POINTS = 10_000


def fit_transformation(
    source: ArrayLike,
    target: ArrayLike,
    model: str = "helmert2d",
    *,
    names: Sequence[str] | None = None,
    estimator: str = "ls",
    source_sigma: ArrayLike | None = None,
    target_sigma: ArrayLike | None = None,
    hold: Mapping[str, float] | None = None,
    pivot: ArrayLike | None = None,
    inner: Sequence[str] = (),
    exclude: Sequence[str] = (),
    test: OutlierTest | None = None,
    remove_outliers: bool = False,
    variance_components: bool = False,
) -> TransformationFit:
    """Fit `model` so that it takes the rows of `source` to those of `target`.

    Rows are east, north in the plane; x, y, z in space; and east, north, height for "height1d".
    A sigma is one number, one per point, one per coordinate, or a covariance matrix per point.
    `hold` fixes parameters by name, `pivot` is x₀, `inner` names the inner zone of
    "krakiwsky-thomson", and `exclude` names the points that serve only as checks. With
    `variance_components`, a fit in space estimates how good the heights are against the plan.

    >>> fit = fit_transformation([[0, 0], [100, 0], [0, 100]], [[10, 20], [110, 20], [10, 120]])
    >>> fit.apply([[50, 50]]).round(3).tolist()
    [[60.0, 70.0]]
    """
    form, test = find_model(model), test or OutlierTest()
    if estimator not in ESTIMATORS:
        raise GeocoreError("error.choice", value=estimator, choices=ESTIMATORS)
    source, target = as_points(source, form.width), as_points(target, form.width)
    if len(source) != len(target):
        raise GeocoreError("error.count", expected=len(source), found=len(target))
    if len(source) > MOST_POINTS:
        raise GeocoreError("error.too_many_points", found=len(source), limit=MOST_POINTS)
    names, hold = as_names(names, len(source)), dict(hold or {})
    check_parameters(form, hold)
    if source_sigma is not None or target_sigma is not None:
        test = replace(test, sigma0=test.sigma0 or 1.0)
    origin, radius = None if pivot is None else as_points(pivot, form.width)[0], np.inf
    if form.zoned:
        origin, radius = inner_zone(source, names, mask_of(names, inner), origin)
    cofactors = _cofactors(form, names, source_sigma, target_sigma, estimator == "tls")
    points = Problem(form, source, target, *cofactors, hold, origin, radius, total=estimator == "tls")

    chosen = used = ~mask_of(names, exclude)
    if estimator == "robust":
        check_geometry(points.subset(chosen), pick(names, chosen))
        used = chosen.copy()
        used[chosen] = robust_points(points.subset(chosen), test)

    def fit_to(rows: Array) -> TransformationFit:
        fit = fit_points(points, names, rows, test, estimator == "l1")
        if not variance_components or (components := fit.local.components) is None:
            return fit
        weighted = _with_height_variance(points, float(components.variances[1] / components.variances[0]))
        return replace(fit_points(weighted, names, rows, test, estimator == "l1"), components=components)

    fit, removals = fit_to(used), []
    while remove_outliers and (worst := fit.tested.worst) is not None:
        used = fit.used & (np.arange(len(names)) != worst)
        try:
            refitted = fit_to(used)
        except GeocoreError:
            break  # the rest cannot carry the model: the point stays, flagged
        blunder = float(np.linalg.norm(refitted.residuals[worst]))
        figures = float(fit.tested.statistic[worst]), fit.tested.limits[worst], fit.m0, blunder
        removals.append(Removal(worst, *figures, tuple(fit.biases.rival_rows(fit.used, worst))))
        fit = refitted
    return replace(fit, rejected=chosen & ~fit.used, removals=tuple(removals))


def _with_height_variance(points: Problem, factor: float) -> Problem:
    return replace(
        points,
        source_cofactors=stretch_heights(points.source_cofactors, points.source, factor),
        target_cofactors=stretch_heights(points.target_cofactors, points.target, factor),
    )


def _cofactors(
    model: Model, names: Sequence[str], source: ArrayLike | None, target: ArrayLike | None, total: bool
) -> tuple[Array, Array]:
    """In total least squares, a side without sigmas is as good as the other one."""
    if total:
        source, target = (target if source is None else source), (source if target is None else target)
    if source is None and target is None:
        source, target = (1.0 if total else None), 1.0
    size = len(model.shifts)
    padded = np.zeros((len(names), model.width, model.width))
    padded[:, model.observed, model.observed] = _blocks(source, names, size)
    return padded, _blocks(target, names, size)


def _blocks(sigma: ArrayLike | None, names: Sequence[str], size: int) -> Array:
    shape = (len(names), size, size)
    if sigma is None:
        return np.zeros(shape)
    values = np.asarray(sigma, dtype=float)
    if values.shape == shape:
        return values
    if values.shape not in ((), shape[:1], shape[:2]):
        raise GeocoreError("error.count", expected=len(names), found=values.size)
    values = np.broadcast_to(values[:, None] if values.ndim == 1 else values, shape[:2])
    if (bad := ~((values > 0) & np.isfinite(values)).all(axis=1)).any():
        raise GeocoreError("error.sigma", names=pick(names, bad))
    return values[:, :, None] ** 2 * np.eye(size)


def robust_points(problem: Problem, test: OutlierTest) -> Array:
    """Linearise at the closed form of the best small subset, which gross errors cannot turn."""
    count = len(problem.source)
    keep = majority(count, problem.least)

    def trimmed_sum(part: Problem) -> float:
        squares = (part.misclosures(part.start, problem.source, problem.target) ** 2).sum(axis=1)
        return float(np.sort(squares)[:keep].sum())

    best = min((problem.subset(rows) for rows in subsets(count, problem.least, 150)), key=trimmed_sum)
    squares = (best.misclosures(best.start, problem.source, problem.target) ** 2).sum(axis=1)
    core = problem.subset(np.argsort(squares, kind="stable")[:keep])
    try:
        unknowns = adjust(core.equations, core.start, noise=core.noise).parameters
    except GeocoreError:
        core, unknowns = problem, _adjust(problem).parameters
    return robust_inliers(core.equations(unknowns, problem), problem.least, test, problem.noise)


def _adjust(problem: Problem) -> Adjustment:
    try:
        return adjust(problem.equations, problem.start, noise=problem.noise)
    except UndeterminedError as error:
        if problem.total:  # if least squares copes, the points were only corrected out of shape
            _adjust(replace(problem, total=False))
            raise GeocoreError("error.no_convergence") from None
        free = pick(list(problem.model.kinds), problem.free)
        raise GeocoreError("error.parameters_undetermined", names=[free[i] for i in error.columns] or free) from None


def fit_points(
    points: Problem, names: tuple[str, ...], used: Array, test: OutlierTest, absolute: bool = False
) -> TransformationFit:
    """Fit the `used` points once, by least squares or by the least `absolute` sum."""
    problem, count = points.subset(used), int(used.sum())
    check_geometry(problem, pick(names, used))
    adjustment = _adjust(problem)
    unknowns, omega, dof, m0 = adjustment.parameters, adjustment.omega, adjustment.dof, adjustment.m0
    misfits = block_misfits(adjustment)
    tested = test.run(misfits, omega, dof, problem.step)
    sigma_unit = m0 if m0 is not None else test.sigma0 or np.nan
    if absolute and omega:
        unknowns = minimise_absolute(problem.equations, unknowns)
        equations = problem.equations(unknowns)
        whitened = equations.weights.whiten(equations.misclosure)
        omega = float(whitened @ whitened)
        m0 = float(np.sqrt(omega / dof))
        scale = max(absolute_scale(whitened, dof), problem.noise)
        # L1 leaves a blunder whole in its residual, which is therefore held against the median scale.
        squares, rank = (whitened.reshape(count, -1) ** 2).sum(axis=1), misfits.rank * np.isfinite(tested.statistic)
        tested = test.against(squares, rank, scale**2, max(MEDIAN_EFFICIENCY * dof, 1))
        sigma_unit = scale * np.sqrt(np.pi / 2)  # the price of L1 under normal errors

    return TransformationFit(
        names=names,
        used=used,
        rejected=np.zeros(len(names), dtype=bool),
        residuals=problem.misclosures(unknowns, points.source, points.target),
        m0=m0,
        dof=dof,
        omega=omega,
        sigma_unit=sigma_unit,
        tested=tested.spread(used),
        redundancy=spread(adjustment.redundancy.reshape(count, -1).mean(axis=1), used),
        detectable_bias=spread(test.detectable_bias(misfits, adjustment.m0), used),
        leave_one_out=spread(-misfits.blunder, used),
        removals=(),
        test=test,
        points=points,
        problem=problem,
        adjustment=adjustment,
        unknowns=unknowns,
    )
