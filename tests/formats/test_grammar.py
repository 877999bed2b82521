"""Whatever the headings, units, order and decoys, no result is both wrong and green."""

import random
from collections import Counter

import numpy as np
import pytest

from geocore import GeocoreError
from tests.formats.grammar import MAKERS
from tests.support import numbers, run

ROUNDS = 200


def outcome(case):
    try:
        result = run(case.tool, **case.given)
    except GeocoreError:
        return "refused"
    if result["assessment"] != "good":
        return "doubt"
    rows = sorted(result[case.table], key=lambda row: row["id"])
    found = numbers(rows, *case.keys).reshape(len(rows), -1)
    right = found.shape == case.truth.shape and np.allclose(found, case.truth, rtol=0, atol=case.tolerance)
    return "right" if right else "wrong"


@pytest.mark.sweep
@pytest.mark.parametrize("make", MAKERS)
def test_no_table_is_both_wrong_and_green(make):
    counts = Counter()
    for seed in range(ROUNDS):
        case = make(random.Random(seed), np.random.default_rng(seed))
        counts[found := outcome(case)] += 1
        assert found != "wrong", (seed, case.given)
    assert counts["right"] > ROUNDS / 4  # a reader that doubted everything would pass the rest
