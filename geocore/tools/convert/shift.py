"""What every way from one datum to another is given, and what it yields."""

from dataclasses import dataclass, field

from geocore.arrays import Array
from geocore.coordinates.systems import System
from geocore.messages import Message
from geocore.report.model import Column, Report
from geocore.tools.drawings.way import Move
from geocore.tools.job import Job
from geocore.transform.fitted_shift import FittedShift


@dataclass(frozen=True)
class Journey:
    job: Job
    source: System
    target: System
    names: list[str]
    geodetic: Array  # on the source's datum. The height is NaN unless it is ellipsoidal
    listed: int  # how many of them are the list's; the others are the outermost points of drawings
    report: Report  # takes the checks, figures and tables of the way that is chosen


@dataclass(frozen=True)
class Arrival:
    geodetic: Array  # NaN where a point has no value; the height is NaN where the shift gives none
    way: Message  # fits after "by"
    move: Move  # takes any other points along
    columns: list[Column] = field(default_factory=list)
    fitted: tuple[FittedShift, bool] | None = None  # the user's own, and whether it is reversed
