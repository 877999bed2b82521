"""Arrays of the wrong size must not be stretched to fit."""

import numpy as np
import pytest

import geocore
from tests.support import refused

SQUARE, LOOP = [[0, 0], [900, 0], [0, 900], [900, 900]], (["A", "B", "C"], ["B", "C", "A"])


@pytest.mark.parametrize(
    ("call", "phrase"),
    [
        (lambda: geocore.adjust_levelling(*LOOP, [1.003]), "Expected 3"),
        (lambda: geocore.adjust_levelling(*LOOP, [1, 2, -3], exclude=[7]), "7"),
        (lambda: geocore.fit_geoid(SQUARE, [20]), "Expected 4"),
        (lambda: geocore.move_stations([[4e6, 3e6, 4e6]], np.zeros((2, 3)), 2000, 2010), "Expected 1"),
        (lambda: geocore.fit_transformation(SQUARE, SQUARE[:3]), "Expected 4"),
        (lambda: geocore.fit_transformation(SQUARE, SQUARE, "bursa-wolf"), "rows of 3"),
        (lambda: geocore.convert([[1, np.nan, 3]], "cartesian", "polar"), "finite"),
    ],
)
def test_refusals(call, phrase):
    with refused(phrase):
        call()
