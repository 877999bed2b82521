"""The geoid tool's options."""

from geocore.geoid.choice import SURFACES
from geocore.tools.settings import (
    Choice,
    NamedSystem,
    Number,
    Part,
    Settings,
    axes_choice,
    decimal_choice,
)
from geocore.tools.statistics import Testing


class GeoidSettings(Settings):
    model = Choice("auto", *SURFACES, leading=True, topic="surface")
    estimator = Choice("ls", "robust", leading=True)
    system = NamedSystem()
    axes = axes_choice()
    given = Choice("auto", "ellipsoidal", "orthometric")
    interval = Number()
    testing = Part(Testing)
    grid_step = Number(advanced=True)
    decimal = decimal_choice()
