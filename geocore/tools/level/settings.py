"""The levelling tool's options."""

from geocore.levelling.adjusting import DATUMS
from geocore.tools.settings import (
    Choice,
    Flag,
    Millimetres,
    NamedSystem,
    Names,
    Part,
    Settings,
    axes_choice,
    decimal_choice,
)
from geocore.tools.statistics import Testing

WEIGHTINGS = ("sigma", "weight", "length", "setups")  # in the order of preference


class LevelSettings(Settings):
    datum = Choice("auto", *DATUMS)
    weights = Choice("auto", *WEIGHTINGS, "equal")
    length_unit = Choice("auto", "km", "m")
    remove_outliers = Flag()
    variance_components = Flag(topic="by_sections")
    section_tolerance = Millimetres(initial="12", advanced=True)
    loop_tolerance = Millimetres(initial="15", advanced=True)
    testing = Part(Testing)
    release = Names(advanced=True)
    datum_points = Names(advanced=True)
    benchmarks = Names(advanced=True)
    turning_points = Names(advanced=True)
    system = NamedSystem(advanced=True, topic="plan_system")
    axes = axes_choice(advanced=True)
    decimal = decimal_choice()
