import numpy as np
import pytest

from geocore.levelling.closures import find_loops, find_sections, reversed_sections
from geocore.levelling.network import build_network

# Two triangles that share B→C, and a spur run both ways.
START, END, RISES = "ABCBDDE", "BCADCED", np.array([1.0, 2.3, -3.3, 7.1, -4.8, 0.6, -0.6])


def named(rises):
    ones = np.ones(len(rises))
    network = build_network(START, END, rises, ones, ones)
    sections = find_sections(network, ones > 0)
    found = reversed_sections(sections, find_loops(network, sections), np.full(6, 0.01), np.full(2, 0.02))
    return np.flatnonzero(found).tolist()


@pytest.mark.parametrize("row", range(7))
def test_a_turned_sign_is_named_and_another_blunder_is_not(row):
    wrong = np.arange(7) == row
    assert named(np.where(wrong, 0.004 - RISES, RISES)) == [min(row, 5)]
    assert named(RISES + 0.5 * wrong) == []


def test_a_section_is_not_named_if_its_other_loop_closes():
    assert named(RISES - 4.6 * (np.arange(7) == 0)) == []
