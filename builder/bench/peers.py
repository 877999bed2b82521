"""What the adjustments are compared with: GNU Gama, or else a dense solution."""

import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from scipy import linalg

from builder.bench.data import GridNetwork
from geocore.arrays import Array


def run_gama(program: str, network: Path) -> None:
    options = "--algorithm", "envelope", "--cov-band", "0", "--xml", network.with_suffix(".xml")
    subprocess.run([program, network, *options], check=True, capture_output=True)


def gama_points(network: Path, axes: str) -> dict[str, list[float]]:
    points = ElementTree.parse(network.with_suffix(".xml")).iterfind(".//{*}adjusted/{*}point")
    return {
        point.findtext("{*}id", ""): [float(point.findtext(f"{{*}}{axis}", "")) for axis in axes] for point in points
    }


def dense_solution(network: GridNetwork) -> tuple[dict[str, float], Array]:
    """The heights, and the diagonal of Qxx from the whole inverse."""
    start, end, weights, count = network.start, network.end, 1 / network.lengths, network.end.max() + 1
    normal = np.zeros((count, count))
    for rows, columns, sign in ((start, start, 1), (end, end, 1), (start, end, -1), (end, start, -1)):
        np.add.at(normal, (rows, columns), sign * weights)
    weighted = weights * network.differences
    factor = linalg.cho_factor(normal[1:, 1:])
    heights = linalg.cho_solve(factor, (np.bincount(end, weighted, count) - np.bincount(start, weighted, count))[1:])
    return {f"P{at}": height for at, height in enumerate(heights, 1)}, linalg.lapack.dpotri(factor[0])[0].diagonal()
