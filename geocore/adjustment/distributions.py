"""Tails and quantiles of the χ² and F distributions.

Importing scipy.special would delay the page's first result for the sake of three numbers per
job, so the incomplete gamma and beta functions are evaluated here. The tests hold them to scipy.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import count

_TINY = 1e-300


def _continued_fraction(first: float, terms: Iterator[tuple[float, float]]) -> float:
    """b₀ + a₁/(b₁ + a₂/(b₂ + …)) by the modified Lentz method."""
    value = upper = first or _TINY
    lower = 0.0
    for a, b in terms:
        lower = 1 / (b + a * lower or _TINY)
        upper = b + a / upper or _TINY
        value *= upper * lower
        if not abs(upper * lower - 1) > 1e-15:
            break
    return value


def _beta_terms(a: float, b: float, x: float) -> Iterator[tuple[float, float]]:
    for m in count():
        yield -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)), 1.0
        yield (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2)), 1.0


def _incomplete_beta(a: float, b: float, x: float, rest: float) -> float:
    """Iₓ(a, b), with rest = 1 − x passed separately to keep its digits."""
    front = math.exp(math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b) + a * math.log(x) + b * math.log(rest))
    if x < (a + 1) / (a + b + 2):
        return front / a / _continued_fraction(1, _beta_terms(a, b, x))
    return 1 - front / b / _continued_fraction(1, _beta_terms(b, a, rest))


def chi2_tail(value: float, dof: float) -> float:
    """The probability that χ²(dof) exceeds `value`."""
    if value <= 0:
        return 1.0
    a, x = dof / 2, value / 2
    front = math.exp(a * math.log(x) - x - math.lgamma(a))
    if x > a + 1:
        return front / _continued_fraction(x + 1 - a, ((m * (a - m), x + 1 - a + 2 * m) for m in count(1)))
    total = term = 1 / a
    while term > total * 1e-17:
        a += 1
        term *= x / a
        total += term
    return 1 - front * total


def f_tail(value: float, numerator: float, denominator: float) -> float:
    """The probability that F(numerator, denominator) exceeds `value`."""
    if value <= 0:
        return 1.0
    total = denominator + numerator * value
    return _incomplete_beta(denominator / 2, numerator / 2, denominator / total, numerator * value / total)


def _falls_to(function: Callable[[float], float], level: float, reach: float = 90) -> float:
    """Where a decreasing function of a positive argument equals `level`, by halving its logarithm."""
    low, high = -reach, reach
    while high - low > 1e-13:
        middle = (low + high) / 2
        if function(math.exp(middle)) > level:
            low = middle
        else:
            high = middle
    return math.exp(low)


@lru_cache(maxsize=256)
def chi2_critical(alpha: float, dof: float) -> float:
    """The value that χ²(dof) exceeds with probability `alpha`."""
    return _falls_to(lambda value: chi2_tail(value, dof), alpha)


@lru_cache(maxsize=256)
def f_critical(alpha: float, numerator: float, denominator: float) -> float:
    """The value that F(numerator, denominator) exceeds with probability `alpha`."""
    return _falls_to(lambda value: f_tail(value, numerator, denominator), alpha)


@lru_cache(maxsize=256)
def noncentrality(alpha: float, dof: int, power: float = 0.8) -> float:
    """The λ at which a χ²(dof) test of size `alpha` rejects with probability `power`."""
    critical = chi2_critical(alpha, dof)
    # The non-central distribution is a Poisson mixture of central ones.
    accepted = [1 - chi2_tail(critical, dof + 2 * k) for k in range(int(critical) + 40)]

    def acceptance(shift: float) -> float:
        total, weight = 0.0, math.exp(-shift / 2)
        for k, share in enumerate(accepted, 1):
            total += weight * share
            weight *= shift / 2 / k
        return total

    return _falls_to(acceptance, 1 - power, reach=7)
