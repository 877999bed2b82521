import numpy as np
import pytest
from scipy import sparse

from geocore.adjustment.sparse import SparseSolver
from tests.support import close


def grid(size):
    step = sparse.eye_array(size - 1, size) - sparse.eye_array(size - 1, size, k=1)
    lines = sparse.kron(step, sparse.eye_array(size)), sparse.kron(sparse.eye_array(size), step)
    return sparse.vstack(lines, format="csr")[:, 1:]


def cancelling():
    """Its normal matrix has exact zeros where the design couples two unknowns."""
    return sparse.csr_array(np.array([[1.0, 1, 0, 0], [1, -1, 0, 0], [0, 1, 1, 1], [0, 0, 1, -1], [0, 1, -1, 0]]))


def scattered(seed):
    rng = np.random.default_rng(seed)
    return sparse.csr_array(rng.normal(size=(150, 70)) * (rng.random((150, 70)) < 0.01 * (1 + seed)) + np.eye(150, 70))


@pytest.mark.parametrize("make", [lambda: grid(19), cancelling, *(lambda s=s: scattered(s) for s in (0, 2, 9, 30))])
def test_it_equals_the_dense_inverse(make):
    design = make()
    solver, inverse = SparseSolver(design), np.linalg.inv((design.T @ design).toarray())
    close(solver.variances(), np.diag(inverse), 1e-9)
    close(solver.propagate(design, 1).ravel(), ((design @ inverse) * design.toarray()).sum(axis=1), 1e-9)


def test_addresses_beyond_32_bits():
    """Along a chain from a fixed point, the variance is the number of steps."""
    count = 50_000
    chain = sparse.diags_array([1.0, -1.0], offsets=[0, -1], shape=(count, count), format="csr")
    np.testing.assert_allclose(SparseSolver(chain).variances(), np.arange(1, count + 1), rtol=1e-6)
