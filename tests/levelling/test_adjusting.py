"""The sparse adjustment against dense textbook formulas."""

import numpy as np
import pytest

from geocore import OutlierTest, adjust_levelling
from tests.support import close, random_network, refused


class Case:
    def __init__(self, seed, count=25, extra=30):
        self.rng = np.random.default_rng(seed)
        start, end, self.dh, self.lengths, self.true = random_network(self.rng, count, extra)
        self.ends = [f"P{at}" for at in start], [f"P{at}" for at in end]
        self.design = np.eye(count)[end] - np.eye(count)[start]
        self.normal, self.right = self.design.T / self.lengths @ self.design, self.design.T @ (self.dh / self.lengths)

    def adjust(self, known=(), **options):
        heights = {f"P{at}": self.true[at] for at in known}
        return adjust_levelling(*self.ends, self.dh, lengths_km=self.lengths, known=heights, **options)

    def compare(self, result, heights, qxx, dof, omega=0.0):
        order, residuals = [int(name[1:]) for name in result.names], self.design @ heights - self.dh
        m0 = np.sqrt((residuals**2 @ (1 / self.lengths) + omega) / dof)
        adjusted = np.diag(self.design @ qxx @ self.design.T)
        assert result.dof == dof
        close(result.m0, m0, 1e-9)
        close(result.heights, heights[order], 1e-8)
        close(result.sigmas**2, m0**2 * np.diag(qxx)[order], 1e-11)
        close(result.residuals, residuals, 1e-8)
        close(result.redundancy, 1 - adjusted / self.lengths, 1e-7)
        close(result.adjusted_sigmas**2, m0**2 * adjusted, 1e-11)
        tested = result.redundancy > 0
        close(
            result.tested.statistic[tested],
            np.abs(residuals[tested]) / m0 / np.sqrt((self.lengths - adjusted)[tested]),
            1e-4,
        )


@pytest.fixture(params=range(8))
def case(request):
    return Case(request.param)


@pytest.mark.parametrize("known", [[3], [0, 7, 20], list(range(25))])
def test_fixed(case, known):
    loose, heights, qxx = np.setdiff1d(range(25), known), case.true.copy(), np.zeros((25, 25))
    qxx[np.ix_(loose, loose)] = np.linalg.inv(case.normal[np.ix_(loose, loose)])
    heights += qxx @ (case.right - case.normal @ heights)
    result = case.adjust(known)
    case.compare(result, heights, qxx, len(case.dh) - len(loose))
    close(result.redundancy.sum(), result.dof, 1e-8)


@pytest.mark.parametrize("chosen", [range(25), [2, 11, 12]])
def test_free(case, chosen):
    border = np.isin(range(25), chosen).astype(float)
    qxx = np.linalg.inv(np.block([[case.normal, border[:, None]], [border, 0]]))[:25, :25]
    result = case.adjust(datum="free", datum_points=[f"P{at}" for at in chosen])
    case.compare(result, qxx @ case.right, qxx, len(case.dh) - 24)
    close(result.redundancy.sum(), result.dof, 1e-8)


@pytest.mark.parametrize("correlated", [False, True])
def test_weighted(case, correlated):
    known, half = [1, 8, 15], case.rng.normal(0, 0.002, (3, 6))
    covariance = half @ half.T if correlated else np.diag(np.diag(half @ half.T))
    rows, weights = np.eye(25)[known], np.linalg.inv(covariance / 0.002**2)
    qxx = np.linalg.inv(case.normal + rows.T @ weights @ rows)
    heights = case.true + qxx @ (case.right - case.normal @ case.true)
    given = covariance if correlated else np.diag(covariance)
    result = case.adjust(known, datum="weighted", known_covariance=given, test=OutlierTest(sigma0=0.002))
    errors = (heights - case.true)[known]
    case.compare(result, heights, qxx, len(case.dh) + 3 - 25, errors @ weights @ errors)
    close(result.redundancy.sum() + 3 - np.trace(rows @ qxx @ rows.T @ weights), result.dof, 1e-8)


def test_residuals_do_not_depend_on_a_minimal_datum(case):
    free = case.adjust()
    weighted = case.adjust([5], datum="weighted", known_covariance=[1e-4])
    for other in (case.adjust([0]), case.adjust([17]), case.adjust(datum_points=["P4"]), weighted):
        close(other.residuals, free.residuals, 1e-9)
        close(other.redundancy, free.redundancy, 1e-7)


def test_a_wrong_known_height_is_named_and_costs_no_observation():
    case = Case(1, extra=60)
    case.true[7] += 0.05
    result = case.adjust([0, 7, 13, 20], remove_outliers=True)
    assert result.known_check.tested.outlier.tolist() == [False, True, False, False]
    close(result.known_check.misfit[1], 0.05, 0.006)
    assert result.used.all()


def test_many_blunders_are_removed_one_by_one():
    case = Case(2, count=200, extra=1800)
    wrong = np.sort(case.rng.choice(len(case.dh), 70, replace=False))
    case.dh[wrong] += np.geomspace(0.05, 50, 70)
    result = case.adjust([0], remove_outliers=True)
    assert result.outliers == wrong.tolist()
    close(result.heights, case.adjust([0], exclude=wrong).heights, 1e-9)


def test_false_alarms_match_alpha():
    case, alarms = Case(3, count=10, extra=15), 0
    for _ in range(300):
        case.dh = case.design @ case.true + case.rng.normal(0, 0.002 * np.sqrt(case.lengths))
        alarms += bool(case.adjust().outliers)
    close(alarms / 300, 0.05, 0.038)  # three standard errors


def test_separate_parts_each_with_a_known_height():
    result = adjust_levelling(list("AACC"), list("BBDD"), [1, 1.002, 2, 2.004], known={"A": 10, "D": 50})
    close(result.heights, [10, 11.001, 47.998, 50], 1e-10)
    assert result.dof == 2


def test_a_perfect_fit_has_no_outlier():
    case = Case(4)
    case.dh = case.design @ case.true
    result = case.adjust([0, 5], remove_outliers=True)
    assert (result.m0, result.outliers, result.known_check.tested.worst) == (0, [], None)


@pytest.mark.parametrize("sigmas", [[0.001, 0], [0.001, -0.001]])
def test_a_bad_sigma_is_named(sigmas):
    with refused("B→C"):
        adjust_levelling(["A", "B"], ["B", "C"], [1, 2], sigmas=sigmas)
