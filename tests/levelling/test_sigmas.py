"""Sigmas, blunders and the test of known heights against dense solutions."""

import numpy as np
import pytest
from scipy import optimize

from geocore import OutlierTest, adjust_levelling
from tests import quantiles
from tests.support import close, random_network

COUNT, KNOWN = 9, [0, 3, 5, 8]
START, END, DH, LENGTHS, TRUE = random_network(np.random.default_rng(7), COUNT, 14)
DESIGN, DOF = np.eye(COUNT)[END] - np.eye(COUNT)[START], len(DH) - COUNT + 1
FREE_COFACTORS = np.linalg.pinv(DESIGN.T / LENGTHS @ DESIGN, hermitian=True, rtol=1e-10)


def adjust(known=(), heights=TRUE, dh=DH, **options):
    ends = START.astype(str).tolist(), END.astype(str).tolist()
    return adjust_levelling(*ends, dh, lengths_km=LENGTHS, known={str(at): heights[at] for at in known}, **options)


def solve(known=(0,), heights=TRUE, dh=DH, without=()):
    """The heights and vᵀPv with the known heights held."""
    loose, roots = np.setdiff1d(range(COUNT), known), np.sqrt(1 / LENGTHS)
    roots[list(without)] = 0
    solution = heights.copy()
    solution[loose] += np.linalg.lstsq(DESIGN[:, loose] * roots[:, None], (dh - DESIGN @ heights) * roots)[0]
    return solution, (((DESIGN @ solution - dh) * roots) ** 2).sum()


@pytest.mark.parametrize("options", [{}, {"known_covariance": [1e-6] * 4}, {"datum": "free"}])
def test_the_free_solution_keeps_its_own_m0_beside_strained_known_heights(options):
    given = TRUE + 0.02 * np.eye(COUNT)[3]
    result, (heights, omega) = adjust(KNOWN, given, **options), solve()
    order = [int(name) for name in result.names]
    close(result.free_sigmas, np.sqrt(omega / DOF * np.diag(FREE_COFACTORS))[order], 1e-11)
    close(result.free_heights, (heights + (given - heights)[KNOWN].mean())[order], 1e-9)


def test_without_sigma0_known_variances_are_scaled_by_the_free_m0():
    variances, rows = np.array([1, 4, 9, 2]) * 1e-6, np.eye(COUNT)[KNOWN]
    design, weights = np.vstack([DESIGN, rows]), np.append(1 / LENGTHS, solve()[1] / DOF / variances)
    values, qxx = np.append(DH - DESIGN @ TRUE, np.zeros(4)), np.linalg.inv(design.T * weights @ design)
    change = qxx @ design.T @ (weights * values)
    result = adjust(KNOWN, known_covariance=variances)
    order = [int(name) for name in result.names]
    close(result.heights, (TRUE + change)[order], 1e-9)
    close(result.sigmas, np.sqrt((design @ change - values) ** 2 @ weights / (DOF + 3) * np.diag(qxx))[order], 1e-11)


@pytest.mark.parametrize(
    "test", [OutlierTest(), OutlierTest(sigma0=0.003), OutlierTest("baarda", sigma0=0.003)], ids=["m0", "both", "σ0"]
)
def test_each_known_height_is_tested_by_what_it_adds(test):
    check, omega, free = adjust(KNOWN, test=test).known_check, solve(KNOWN)[1], solve()[1]
    released = [solve([other for other in KNOWN if other != at]) for at in KNOWN]
    tail = (1 - 0.95**0.25) / 2
    unit, limit = (np.sqrt(free / DOF), quantiles.t_above(tail, DOF))
    if test.method == "baarda":
        unit, limit = 0.003, quantiles.normal_above(tail)
    close(check.misfit, [TRUE[at] - heights[at] for at, (heights, _) in zip(KNOWN, released, strict=True)], 1e-9)
    close(check.tested.statistic, [np.sqrt(omega - rest) / unit for _, rest in released], 1e-6)
    close(check.tested.limits, limit, 1e-8)
    close(check.overall.statistic, (omega - free) / 3 / (free / DOF), 1e-7)
    close(check.overall.critical, quantiles.f_above(0.05, 3, DOF), 1e-8)


def test_the_other_known_heights_are_tested_again_without_the_wrong_one():
    given, others = TRUE + 0.05 * np.eye(COUNT)[3], [0, 5, 8]
    check = adjust(KNOWN, given).known_check
    expected = [given[at] - solve([other for other in others if other != at])[0][at] for at in KNOWN]
    close(check.misfit, expected, 1e-9)
    assert check.tested.outlier.tolist() == [False, True, False, False] and not check.ambiguous.any()
    assert adjust([0, 3], given).known_check.ambiguous.all()


def test_a_line_without_redundancy_tests_its_ends_against_sigma0():
    line = {"start": ["A", "B"], "end": ["B", "C"], "differences": [1, 2.006], "lengths_km": [1, 3]}
    check = adjust_levelling(**line, known={"A": 10, "C": 13}, test=OutlierTest(sigma0=0.002)).known_check
    close(check.misfit, [0.006, -0.006], 1e-10)
    close(check.tested.statistic, 0.006 / (0.002 * np.sqrt(4)), 1e-8)


def test_a_spur_has_sigmas_only_from_given_ones():
    spur = {"start": ["A", "B"], "end": ["B", "C"], "differences": [1, 2], "known": {"A": 10}}
    close(adjust_levelling(**spur, sigmas=[0.003, 0.004]).sigmas, [0, 0.003, 0.005], 1e-12)
    close(adjust_levelling(**spur).sigmas, [0, np.nan, np.nan], 0)


@pytest.mark.parametrize("sigma0", [None, 0.003])
def test_the_figures_of_each_observation(sigma0):
    result = adjust([0], test=OutlierTest(alpha=0.001, per_test=True, sigma0=sigma0))
    qvv = LENGTHS - np.diag(DESIGN @ FREE_COFACTORS @ DESIGN.T)
    shift = optimize.brentq(
        lambda value: quantiles.chi2_tail(quantiles.normal_above(0.0005) ** 2, 1, value**2) - 0.8, 1, 9
    )
    close(shift, 4.13, 0.005)  # Baarda's value
    close(result.residual_cofactors, qvv, 1e-10)
    close(result.detectable_bias, (sigma0 or np.sqrt(solve()[1] / DOF)) * shift * LENGTHS / np.sqrt(qvv), 1e-9)
    close(result.blunders, [DH[row] - DESIGN[row] @ solve(without=[row])[0] for row in range(len(DH))], 1e-9)


def test_each_removal_equals_a_new_adjustment():
    dh, gone = DH.copy(), []
    dh[[10, 15]] += [0.4, -0.06]
    result = adjust([0], dh=dh, exclude=[2], remove_outliers=True)
    assert [removal.index for removal in result.removals] == [10, 15]
    for removal in result.removals:
        before, dof = solve(dh=dh, without=[2, *gone])[1], DOF - 1 - len(gone)
        gone.append(removal.index)
        heights, after = solve(dh=dh, without=[2, *gone])
        alpha = 1 - 0.95 ** (1 / (len(dh) - len(gone)))
        close([removal.m0, removal.blunder], [np.sqrt(before / dof), (dh - DESIGN @ heights)[removal.index]], 1e-9)
        close(removal.statistic, np.sqrt((before - after) / (before / dof)), 1e-7)
        close(removal.critical, np.sqrt(dof * quantiles.beta_above(alpha, 0.5, (dof - 1) / 2)), 1e-8)
    close(result.residuals, DESIGN @ heights - dh, 1e-9)
    close(result.blunders[[2, *gone]], (dh - DESIGN @ heights)[[2, *gone]], 1e-9)
