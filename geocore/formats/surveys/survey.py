"""A network as an input gives it."""

from dataclasses import dataclass, field

from geocore.arrays import Array
from geocore.messages import Message
from geocore.network.model import Network


@dataclass(frozen=True)
class Marks:
    """Points with coordinates. The arrays have a row for each, and a column for each coordinate."""

    names: list[str]
    coordinates: Array  # east, north and height, unless they are geocentric; NaN where there is none
    held: Array
    chosen: Array  # as datum points
    geocentric: bool = False
    yields: bool = False  # unless it holds a point, it is dropped where the user lists known points


@dataclass(frozen=True)
class Survey:
    network: Network
    format: str = ""  # empty for tables
    angle_unit: str = "gon"  # in which it was written; empty if it has no angles
    marks: tuple[Marks, ...] = ()
    axes: Array | None = None  # of a file with its own x, y and z: their directions, as rows of east, north and up
    a_priori: bool = False  # it asks for sigmas that m0 does not scale
    codes: dict[str, str] = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)  # each puts the verdict in doubt

    @property
    def has_own_axes(self) -> bool:
        """They make the earth flat."""
        return self.axes is not None and not any(one.geocentric for one in self.marks)
