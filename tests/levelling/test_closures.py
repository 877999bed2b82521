import numpy as np
import pytest

from geocore.levelling.closures import find_loops, find_sections
from geocore.levelling.network import build_network
from tests.support import close, random_network


def loops_of(start, end, differences):
    ones = np.ones(len(start))
    network = build_network(list(map(str, start)), list(map(str, end)), differences, ones, ones)
    sections = find_sections(network, ones > 0)
    return sections, find_loops(network, sections)


@pytest.mark.parametrize("seed", range(8))
def test_loops_are_closed_independent_and_complete(seed):
    start, end, _, _, heights = random_network(np.random.default_rng(seed), 30, 25)
    sections, loops = loops_of(start, end, heights[end] - heights[start])
    matrix = np.zeros((len(loops.points), len(sections.start)))
    matrix[loops.loop, loops.section] = loops.rise / sections.mean[loops.section]
    assert np.linalg.matrix_rank(matrix) == len(matrix) == len(sections.start) - 29
    close(loops.closure, 0, 1e-9)


def test_the_loops_of_a_grid_are_its_cells():
    index = np.arange(64).reshape(8, 8)
    start, end = np.append(index[:, :-1], index[:-1]), np.append(index[:, 1:], index[1:])
    assert loops_of(start, end, np.zeros(len(start)))[1].length.tolist() == [4] * 49


def test_closures_use_the_mean_of_forward_and_back():
    sections, loops = loops_of([0, 1, 1, 2], [1, 0, 2, 0], np.array([1.004, -1.0, 2.0, -3.0]))
    close(sections.discrepancy, [0.004, 0, 0], 1e-12)
    close(np.abs(loops.closure), [0.002], 1e-12)
