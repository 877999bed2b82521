"""The deformation tool's options. Those for reading and weighting mean what they do in the other tools."""

import re

from geocore.adjustment.testing import METHODS, OutlierTest
from geocore.formats.angles import read_epoch
from geocore.messages import GeocoreError, Message
from geocore.tools.network.settings import Amount, SmallAngle
from geocore.tools.settings import (
    Choice,
    Flag,
    Millimetres,
    NamedSystem,
    Names,
    Number,
    Settings,
    axes_choice,
    decimal_choice,
)

EPOCHS = tuple(f"epoch_{number}" for number in range(1, 13))  # the inputs


class DeformSettings(Settings):
    reference = Names()
    dates = Names()
    system = NamedSystem()
    keep_outliers = Flag(advanced=True)
    free_scale = Flag(advanced=True)
    variance_components = Flag(advanced=True, topic="by_types")
    plan_only = Flag(advanced=True)
    sigmas = Choice("auto", "aposteriori", "apriori", advanced=True, topic="scaling")
    test = Choice(*METHODS, advanced=True)
    alpha = Number(initial="0.05", advanced=True)
    per_test = Flag(advanced=True)
    sigma_direction = SmallAngle(initial="3", advanced=True, group="epochs")
    sigma_distance = Millimetres(initial="2", advanced=True, group="epochs")
    ppm = Amount("2", 0, 1e4, group="epochs")
    centring = Amount("1", 0, 1e3, 1e-3, "epochs")
    sigma_levelling = Amount("2", 0.001, 1e3, 1e-3, "epochs")
    sigma_list = Millimetres(advanced=True, group="epochs")
    earth = Choice("round", "flat", advanced=True, group="epochs")
    angle_unit = Choice("auto", "gon", "deg", "packed", advanced=True, topic="network_angles", group="epochs")
    length_unit = Choice("auto", "km", "m", advanced=True, group="epochs")
    axes = axes_choice(advanced=True)
    decimal = decimal_choice()

    def outlier_test(self) -> OutlierTest:
        with self.job.blaming("alpha"):
            return OutlierTest(self.test, self.alpha or 0.05, self.per_test, 1.0)

    def years(self, count: int) -> list[float]:
        """Of so many epochs; empty without dates."""
        years = list(map(read_epoch, self.dates))
        with self.job.blaming("dates"):
            if None in years:
                raise GeocoreError("error.field_epoch", value=self.dates[years.index(None)][:40])
            known = [year for year in years if year is not None]
            if known and (len(known) != count or known != sorted(set(known))):
                raise GeocoreError("error.dates", count=count)
        if known and all(re.fullmatch(r"\d{4}\.(?:0[1-9]|1[0-2])", one.strip()) for one in self.dates):
            self.job.warnings.append(self.job.about("dates", Message("warning.months", value=self.dates[-1])))
        return known
