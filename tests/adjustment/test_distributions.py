import pytest
from scipy import special

from geocore.adjustment.distributions import chi2_critical, f_critical, noncentrality

ALPHAS = [0.5, 0.05, 1e-3, 1e-7, 1e-12]


@pytest.mark.parametrize("alpha", ALPHAS)
def test_quantiles_equal_scipy(alpha):
    for dof in (1, 2, 3, 7.4, 92, 10_000, 200_000):
        assert special.chdtrc(dof, chi2_critical(alpha, dof)) == pytest.approx(alpha, rel=1e-7)
        for numerator in (1, 2, 3, 40):
            assert special.fdtrc(numerator, dof, f_critical(alpha, numerator, dof)) == pytest.approx(alpha, rel=1e-7)


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize("dof", [1, 2, 3])
def test_noncentrality_gives_the_power(alpha, dof):
    assert special.chndtr(special.chdtri(dof, alpha), dof, noncentrality(alpha, dof)) == pytest.approx(0.2, abs=1e-8)


def test_baardas_published_noncentrality():
    assert noncentrality(0.001, 1) == pytest.approx(17.075, abs=5e-4)
