"""What every way from one datum to another is given, and what it yields."""

from dataclasses import dataclass, field

from geocore.arrays import Array
from geocore.coordinates.systems import System
from geocore.messages import Message
from geocore.report.model import Column, Report
from geocore.tools.job import Job


@dataclass(frozen=True)
class Journey:
    job: Job
    source: System
    target: System
    names: list[str]
    geodetic: Array  # on the source's datum. The height is NaN unless it is ellipsoidal
    report: Report  # takes the checks, figures and tables of the way that is chosen


@dataclass(frozen=True)
class Arrival:
    geodetic: Array  # NaN where a point has no value; the height is NaN where the shift gives none
    way: Message  # fits after "by"
    columns: list[Column] = field(default_factory=list)
