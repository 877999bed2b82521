"""The network tool's options."""

import re

from geocore.adjustment.testing import METHODS, OutlierTest
from geocore.formats.numbers import read_number
from geocore.formats.units import FINE_ANGLES
from geocore.messages import GeocoreError
from geocore.tools.job import Job
from geocore.tools.settings import (
    Choice,
    Flag,
    Millimetres,
    NamedSystem,
    Names,
    Number,
    Setting,
    Settings,
    axes_choice,
    decimal_choice,
)

KEY = "observations"  # the first input


class Amount(Setting[float]):
    """A number within limits, which may be zero. An empty field is the initial value."""

    kind = "number"

    def __init__(self, initial: str, least: float, most: float, factor: float = 1.0, group: str = "") -> None:
        super().__init__(initial=initial, advanced=True, group=group)
        self._initial, self._limits, self._factor = initial, (least, most), factor

    def read(self, job: Job) -> float:
        (value,), (least, most) = (
            job.numbers(self.key, [job.options[self.key].strip() or self._initial or "0"]),
            self._limits,
        )
        if not least <= value <= most:
            raise job.error(self.key, GeocoreError("error.field_range", least=least, most=most))
        return value * self._factor


def _small_angle(job: Job, key: str, text: str) -> float:
    found = re.fullmatch(r"""(.*?) ?(?:(cc|mgon)|["″]|'')?""", text.lower(), re.DOTALL)
    if not (found and (value := read_number(found[1])) and 1e-6 < value < 1e5):
        raise job.error(key, GeocoreError("error.field_positive", value=text[:40]))
    return value * FINE_ANGLES[found[2] or "sec"]


class SmallAngle(Setting[float | None]):
    """In arc seconds, unless "cc" or "mgon" follows; None for an empty field."""

    kind = "number"

    def read(self, job: Job) -> float | None:
        return _small_angle(job, self.key, text) if (text := job.options[self.key].strip()) else None


class AngleLimit(Setting[float]):
    """The same, but an empty field is the initial value."""

    kind = "number"

    def __init__(self, initial: str, group: str) -> None:
        super().__init__(initial=initial, advanced=True, group=group)
        self._initial = initial

    def read(self, job: Job) -> float:
        return _small_angle(job, self.key, job.options[self.key].strip() or self._initial)


class NetworkSettings(Settings):
    datum = Choice("auto", "fixed", "free", "weighted")
    system = NamedSystem()
    sigma_direction = SmallAngle(initial="3")
    sigma_distance = Millimetres(initial="2")
    remove_outliers = Flag()
    variance_components = Flag(topic="by_types")
    plan_only = Flag()
    planning = Flag()
    ppm = Amount("2", 0, 1e4)
    centring = Amount("1", 0, 1e3, 1e-3)
    sigma_zenith = SmallAngle(advanced=True)
    sigma_levelling = Amount("2", 0.001, 1e3, 1e-3)
    sigma_vector = Amount("5", 0.001, 1e4, 1e-3)
    vector_ppm = Amount("1", 0, 1e3)
    antenna = Amount("0", 0, 1e3, 1e-3)
    earth = Choice("round", "flat", advanced=True)
    refraction = Amount("0.13", -10, 10)
    mean_height = Amount("", -12_000, 12_000)
    geoid_east = Amount("", -1000, 1000, 1e-6)
    geoid_north = Amount("", -1000, 1000, 1e-6)
    sigmas = Choice("auto", "aposteriori", "apriori", advanced=True, topic="scaling")
    tolerance = Millimetres(initial="100", advanced=True, topic="largest_ellipse")
    test = Choice(*METHODS, advanced=True)
    alpha = Number(initial="0.05", advanced=True)
    per_test = Flag(advanced=True)
    exclude = Names(advanced=True)
    release = Names(advanced=True, topic="release_control")
    datum_points = Names(advanced=True)
    angle_unit = Choice("auto", "gon", "deg", "packed", advanced=True, topic="network_angles")
    axes = axes_choice(advanced=True)
    decimal = decimal_choice()
    rename = Names(advanced=True, group="fieldwork")
    correct_heights = Names(advanced=True, group="fieldwork")
    readings_off = Names(advanced=True, group="fieldwork")
    spread_direction = AngleLimit("30", "fieldwork")
    spread_zenith = AngleLimit("30", "fieldwork")
    spread_distance = Amount("10", 0.01, 1e4, 1e-3, "fieldwork")
    correct_faces = Flag(advanced=True, group="fieldwork")
    traverse_angle = AngleLimit("150 cc", "traverses")
    traverse_constant = Amount("50", 0.01, 1e5, 1e-3, "traverses")
    traverse_along = Amount("40", 0, 1e5, 1e-3, "traverses")
    traverse_across = Amount("150", 0, 1e5, 1e-3, "traverses")

    def set_tolerances(self) -> tuple[float, float, float]:
        return self.spread_direction, self.spread_zenith, self.spread_distance

    def outlier_test(self) -> OutlierTest:
        with self.job.blaming("alpha"):
            return OutlierTest(self.test, self.alpha or 0.05, self.per_test, 1.0)
