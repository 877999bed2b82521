"""Upper quantiles and tails from scipy.special. The page's scipy has no scipy.stats."""

from scipy import special


def normal_above(tail):
    return -special.ndtri(tail)


def t_above(tail, dof):
    return -special.stdtrit(dof, tail)


def chi2_above(tail, dof):
    return special.chdtri(dof, tail)


def f_above(tail, numerator, denominator):
    return special.fdtri(numerator, denominator, 1 - tail)


def beta_above(tail, a, b):
    return special.betainccinv(a, b, tail)


def chi2_tail(value, dof, shift=0):
    return 1 - special.chndtr(value, dof, shift) if shift else special.chdtrc(dof, value)


def f_tail(value, numerator, denominator):
    return special.fdtrc(numerator, denominator, value)
