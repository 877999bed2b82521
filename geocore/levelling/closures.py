"""Checks that need no adjustment: repeated runs, short loops, and lines between known heights."""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from geocore.adjustment.cycles import short_cycles, trace
from geocore.arrays import Array
from geocore.levelling.network import Network


@dataclass(frozen=True)
class Sections:
    """Pairs of points, each in the direction of its first run. Lengths are NaN if none were given."""

    start: Array
    end: Array
    first: Array  # the observation that is its first run
    runs: Array
    mean: Array
    discrepancy: Array  # the largest run minus the smallest; negative if the first run is the smallest
    length: Array


@dataclass(frozen=True)
class Loops:
    points: list[list[int]]
    closure: Array
    length: Array
    # One entry for each step of each loop:
    loop: Array
    section: Array
    rise: Array


def find_sections(network: Network, used: Array) -> Sections:
    rows = np.flatnonzero(used)
    start, end = network.start[rows], network.end[rows]
    _, first, section = np.unique(pair_keys(start, end, network), return_index=True, return_inverse=True)
    order = np.argsort(first)
    first, section = first[order], np.argsort(order)[section]
    along = np.where(start == start[first][section], 1, -1) * network.differences[rows]
    runs = np.bincount(section)
    high, low = along[first], along[first]
    np.maximum.at(high, section, along)
    np.minimum.at(low, section, along)
    lengths = np.full(len(rows), np.nan) if network.lengths is None else network.lengths[rows]
    discrepancy = np.where(along[first] == low, low - high, high - low)
    mean, length = np.bincount(section, along) / runs, np.bincount(section, lengths) / runs
    return Sections(start[first], end[first], rows[first], runs, mean, discrepancy, length)


def through_runs(network: Network, used: Array, passed: set[int], sides: Array) -> Network:
    """The used lines, with those summed that follow each other over a point that was only `passed`.

    Lines that would so return to their start are a loop, and stay apart. So do the `sides`, which branch off.
    """
    chains: list[list[int]] = []
    arriving: dict[int, list[int]] = {}
    for row in np.flatnonzero(used).tolist():
        if sides[row] or (own := arriving.pop(int(network.start[row]), None)) is None:
            chains.append(own := [])
        own.append(row)
        if int(network.end[row]) in passed:
            arriving[int(network.end[row])] = own
    runs: list[list[int]] = []
    for own in chains:
        runs += [[row] for row in own] if network.start[own[0]] == network.end[own[-1]] else [own]

    def summed(values: Array) -> Array:
        return np.array([values[own].sum() for own in runs])

    return replace(
        network,
        start=network.start[[own[0] for own in runs]],
        end=network.end[[own[-1] for own in runs]],
        differences=summed(network.differences),
        cofactors=summed(network.cofactors),
        lengths=None if network.lengths is None else summed(network.lengths),
    )


def pair_keys(start: Array, end: Array, network: Network) -> Array:
    """One number for a pair of points, whichever comes first."""
    return np.minimum(start, end).astype(np.int64) * len(network.names) + np.maximum(start, end)


def find_loops(network: Network, sections: Sections) -> Loops:
    """As many independent loops as the sections have."""
    points = short_cycles(len(network.names), sections.start.tolist(), sections.end.tolist())
    sizes = np.array([len(cycle) for cycle in points], dtype=int)
    here = np.fromiter(chain.from_iterable(points), dtype=int)
    there = np.roll(here, -1)
    there[np.cumsum(sizes) - 1] = here[np.cumsum(sizes) - sizes]
    keys = pair_keys(sections.start, sections.end, network)
    order = np.argsort(keys)
    section = order[np.searchsorted(keys[order], pair_keys(here, there, network))]
    loop = np.repeat(np.arange(len(points)), sizes)
    rise = np.where(sections.start[section] == here, 1, -1) * sections.mean[section]
    return Loops(points, np.bincount(loop, rise), np.bincount(loop, sections.length[section]), loop, section, rise)


def find_ties(network: Network, sections: Sections, known: dict[int, float]) -> tuple[list[list[int]], Array, Array]:
    """The shortest lines that join the known heights: their points, closures and lengths."""
    from scipy import sparse
    from scipy.sparse import csgraph

    ends, count = (sections.start.astype(np.int32), sections.end.astype(np.int32)), len(network.names)
    graph = sparse.csr_array((sections.length, ends), shape=(count, count))
    rises = sparse.csr_array((sections.mean, ends), shape=(count, count))
    reach, previous, source = csgraph.dijkstra(graph, False, list(known), return_predecessors=True, min_only=True)
    lengths, group, lines = reach[ends[0]] + sections.length + reach[ends[1]], {point: point for point in known}, []
    # Where the surroundings of two known heights meet, the shortest crossing that joins new groups is a line.
    for section in sorted(np.flatnonzero(source[ends[0]] != source[ends[1]]).tolist(), key=lengths.__getitem__):
        first, last = (group[source[end[section]]] for end in ends)
        if first != last:
            group = {point: first if own == last else own for point, own in group.items()}
            lines.append(
                (trace(previous, ends[0][section])[::-1] + trace(previous, ends[1][section]), lengths[section])
            )
    closures = [
        (rises[path[:-1], path[1:]] - rises[path[1:], path[:-1]]).sum() - (known[path[-1]] - known[path[0]])
        for path, _ in lines
    ]
    return [path for path, _ in lines], np.array(closures), np.array([length for _, length in lines])


def reversed_sections(sections: Sections, loops: Loops, section_limits: Array, loop_limits: Array) -> Array:
    """True for sections that break a tolerance which they would keep with one sign turned."""
    # Two runs that differ by twice their size have a mean near zero.
    runs = (np.abs(sections.discrepancy) > 3 * section_limits) & (2 * np.abs(sections.mean) <= section_limits)
    closure, limit = loops.closure[loops.loop], loop_limits[loops.loop]
    mended = (np.abs(closure) > 3 * limit) & (np.abs(closure - 2 * loops.rise) <= limit)
    count = len(sections.start)
    return runs | ((np.bincount(loops.section, mended, count) > 0) & (np.bincount(loops.section, ~mended, count) == 0))
