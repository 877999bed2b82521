"""The engine against plain dense formulas, on the kinds of model that it promises to take."""

import numpy as np
import pytest
from scipy import linalg, sparse, special

from geocore import OutlierTest
from geocore.adjustment.engine import Datum, Equations, adjust, adjust_linear
from geocore.adjustment.snooping import snoop
from geocore.adjustment.testing import observation_misfits
from geocore.adjustment.weights import Weights
from tests.support import close, refused


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_block_correlated_observations(seed, form):
    rng = np.random.default_rng(seed)
    design = rng.normal(size=(90, 25)) * (rng.random((90, 25)) < 0.06) + np.eye(90, 25)
    halves = rng.normal(size=(30, 3, 5))
    blocks, observed = halves @ halves.mT, rng.normal(size=90)
    found = adjust_linear(form(design), observed, Weights(blocks), noise=1e-12)

    cofactors = linalg.block_diag(*blocks)
    weights = np.linalg.inv(cofactors)
    qxx = np.linalg.inv(design.T @ weights @ design)
    close(found.parameters, qxx @ design.T @ weights @ observed, 1e-9)
    close(found.parameter_cofactors(), np.diag(qxx), 1e-9)
    close(found.redundancy, np.diag((cofactors - design @ qxx @ design.T) @ weights), 2e-7)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_a_free_plane_network_of_distances(form):
    rng = np.random.default_rng(1)
    points, (start, end) = rng.uniform(0, 1000, (7, 2)), np.triu_indices(7, 1)
    observed = np.linalg.norm(points[end] - points[start], axis=1) + rng.normal(0, 0.003, 21)

    def model(unknowns):
        vectors = unknowns.reshape(-1, 2)[end] - unknowns.reshape(-1, 2)[start]
        lengths, design = np.linalg.norm(vectors, axis=1), np.zeros((21, 7, 2))
        design[np.arange(21), end], design[np.arange(21), start] = (
            vectors / lengths[:, None],
            -vectors / lengths[:, None],
        )
        return Equations(form(design.reshape(21, 14)), lengths - observed, Weights(np.ones((21, 1, 1))))

    turn = (points - points.mean(axis=0))[:, ::-1] * [1, -1]
    null_space = np.column_stack([np.tile(np.eye(2), (7, 1)), turn.ravel()])
    found = adjust(model, points.ravel(), noise=1e-10, datum=Datum(null_space, np.ones(14, dtype=bool)))

    design = sparse.csr_array(model(found.parameters).design).toarray()
    assert found.dof == 21 - 14 + 3
    close(design.T @ found.residuals, 0, 1e-9)
    close(found.parameter_cofactors(), np.diag(np.linalg.pinv(design.T @ design, rcond=1e-10)), 1e-4)


def line_fit(values, rows=slice(None)):
    design = np.column_stack([np.ones(len(values)), np.arange(len(values))])[rows]
    return adjust_linear(design, values[rows], Weights(np.ones((len(design), 1, 1))), noise=1e-12)


def test_the_three_tests_follow_their_definitions():
    values = np.random.default_rng(2).normal(size=12)
    fit = line_fit(values)
    ratio, single = np.abs(fit.residuals) / np.sqrt(fit.redundancy), 1 - 0.95 ** (1 / 12)
    without = [line_fit(values, np.arange(12) != row).m0 for row in range(12)]
    t = special.stdtrit(9, 1 - single / 2)
    expected = {
        "baarda": (ratio / 0.8, special.ndtri(1 - single / 2)),
        "tau": (ratio / fit.m0, t * np.sqrt(10 / (9 + t * t))),
        "t": (ratio / without, t),
    }
    for method, (statistic, critical) in expected.items():
        tested = OutlierTest(method, sigma0=0.8).run(observation_misfits(fit), fit.omega, fit.dof)
        close(tested.statistic, statistic, 1e-9)
        close(tested.critical, critical, 1e-8)


def test_snooping_equals_adjusting_again():
    values = np.random.default_rng(3).normal(size=60)
    values[[4, 30, 31]] += [40, -15, 9]
    used, removals = np.ones(60, dtype=bool), snoop(line_fit(values), OutlierTest())
    assert [one.index for one in removals] == [4, 30, 31]
    for one in removals:
        fit = line_fit(values, used)
        close([one.statistic, one.m0], [np.max(np.abs(fit.residuals) / np.sqrt(fit.redundancy)) / fit.m0, fit.m0], 1e-9)
        used[one.index] = False


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_a_singular_model_is_refused(form):
    with refused("do not determine"):
        adjust_linear(form(np.ones((4, 2))), np.arange(4.0), Weights(np.ones((4, 1, 1))), noise=1e-12)
