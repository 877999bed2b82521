"""Runs against sections. The runs of a section share some errors, so they agree better than the network does."""

from dataclasses import dataclass, replace

import numpy as np

from geocore.adjustment.components import Components, estimate_components
from geocore.adjustment.engine import Adjustment
from geocore.arrays import Array
from geocore.levelling.closures import pair_keys
from geocore.levelling.network import Network

RUNS, SECTIONS = 0, 1  # the order of the components


@dataclass(frozen=True)
class _Means:
    section: Array  # of each used observation
    first: Array  # each section's first observation, which gives it its direction
    values: Array
    cofactors: Array
    omega: float  # of the runs about their means
    dof: int


def _means(network: Network, used: Array) -> _Means | None:
    rows = np.flatnonzero(used)
    start = network.start[rows]
    _, first, section = np.unique(pair_keys(start, network.end[rows], network), return_index=True, return_inverse=True)
    if network.correlated or len(first) == len(rows):
        return None
    along, weights = (
        np.where(start == start[first][section], 1, -1) * network.differences[rows],
        1 / network.cofactors[rows],
    )
    cofactors = 1 / np.bincount(section, weights)
    values = np.bincount(section, weights * along) * cofactors
    omega = float(weights @ (along - values[section]) ** 2)
    return _Means(section, rows[first], values, cofactors, omega, len(rows) - len(first))


def runs_and_sections(network: Network, used: Array, adjustment: Adjustment) -> Components | None:
    """vᵀPv splits exactly into that of the runs about their means and that of the means in the network."""
    means = _means(network, used)
    if means is None or adjustment.dof <= means.dof or means.omega <= 1e-12 * adjustment.omega:
        return None
    omegas = np.array([means.omega, max(adjustment.omega - means.omega, 0)])
    dofs = np.array([means.dof, adjustment.dof - means.dof], dtype=float)
    return Components(omegas / dofs, dofs) if adjustment.omega else None


def with_section_errors(network: Network, used: Array, noise: float) -> Network:
    """The network, weighted so that a further run reduces only the error that the runs do not share."""
    from scipy import sparse

    if (means := _means(network, used)) is None:
        return network
    runs = np.bincount(means.section)
    if runs.min() == runs.max():  # then all weights would change alike
        return network
    sections = replace(network, start=network.start[means.first], end=network.end[means.first])
    every = np.ones(len(runs), dtype=bool)
    loose = np.setdiff1d(np.arange(len(network.names)), np.unique(sections.parts(every), return_index=True)[1])
    # The runs enter through their differences, which no height affects and of which only the size matters.
    design = sparse.vstack([sections.design(every)[:, loose], sparse.csr_array((means.dof, len(loose)))], format="csr")
    observed = np.append(means.values, np.full(means.dof, np.sqrt(means.omega / means.dof)))
    parts = [np.append(means.cofactors, np.ones(means.dof)), np.append(runs * means.cofactors, np.zeros(means.dof))]
    scale = np.median(means.cofactors)  # keeps the differences of the size of the means
    observed[len(runs) :] *= np.sqrt(scale)
    parts[RUNS][len(runs) :] *= scale
    if (found := estimate_components(design, observed, [part[:, None, None] for part in parts], noise=noise)) is None:
        return network
    own, shared = found[0].variances
    factors, cofactors = (own + runs * shared)[means.section], network.cofactors.copy()
    cofactors[used] *= factors / factors.mean()
    return replace(network, cofactors=cofactors)
