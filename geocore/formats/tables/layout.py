"""The columns that an input may have, and the roles that they play."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from geocore.coordinates.systems import System
from geocore.formats.tables.frames import Frame, frame_of
from geocore.messages import Message

Group = tuple[str, ...]
SIDES = ("src", "dst")
USUAL_POLE = 6  # metres, at most
HEIGHT_KINDS = ("ellipsoidal", "orthometric")
READINGS = ("back", "intermediate", "fore")
# Roles that any table may have, and several columns may share. The parts of a name are joined by "/".
TEXT_ROLES = ("id_part", "code", "description")
# Quantities of which each side of a common point has only one.
SLOTS = (
    dict.fromkeys(("east", "x", "lon"), "first")
    | dict.fromkeys(("north", "y", "lat"), "second")
    | dict.fromkeys(("z", "height", "elevation", *HEIGHT_KINDS), "third")
)


@dataclass(frozen=True)
class Expected:
    """What the options and the other inputs say about one set of coordinates."""

    system: System | None = None
    option: str = ""  # the one that names it in words, and so may be mistyped
    headed: Frame = field(default_factory=Frame)  # how the points of the fit are headed
    opposite: Frame = field(default_factory=Frame)  # the other side of the transformation
    side: str | None = None  # "src" or "dst", for a list of one side
    height_matters: bool = False  # whether a height is ellipsoidal or orthometric changes the result
    either_height: bool = False  # and the tool takes both, so that a plain "height" leaves it open
    mostly_levelled: bool = False  # beside grid coordinates, such a height is more often H
    fitted_units: tuple[tuple[str, str, Group], ...] = ()  # the fit's heading, its unit if not metres, and its `SLOTS`

    @property
    def frame(self) -> Frame:
        return frame_of(self.system) or self.headed


@dataclass(frozen=True)
class Layout:
    """The columns that one input may have. In a two-sided table, roles begin with "src_" or "dst_"."""

    roles: Group
    needs: tuple[tuple[Group, ...], ...]  # for each need, the groups of roles that can meet it, the best first
    positional: tuple[Group, ...]  # without a header: the roles of the numeric columns; of two as long, the later wins
    names: Group = ("id",)
    aliases: Mapping[str, str] = field(default_factory=dict)  # quantity → role; of two for one role, the earlier wins
    fallbacks: Mapping[str, str] = field(default_factory=dict)  # doubtful aliases, for a role that is still open
    wanted: tuple[Group, ...] = ()  # where no role of such a group is found, an unknown column may be the first
    wanted_beside: Mapping[str, str] = field(default_factory=dict)  # the same, in a table that has the key's role
    switches: Group = ("enable",)  # quantities whose columns switch rows off
    words: Group = ()  # quantities whose cells the tool reads itself, as text
    idle: Group = ()  # roles that may be assigned, but that the tool does not use
    repeats: bool = False  # a name may stand in several rows
    may_be_zero: Group = ()
    sparse: Group = ()  # needed roles whose cells may be empty all the same
    plane: Group = ()  # prefixes ("", "src_", "dst_") whose X and Y are plane coordinates
    expected: Mapping[str, Expected] = field(default_factory=dict)  # by prefix
    largest_sigma: float = 0.5  # metres; a larger one without a unit may be in millimetres

    @property
    def two_sided(self) -> bool:
        return any(role.startswith("dst_") for role in self.roles)

    @property
    def prefixes(self) -> Group:
        return ("src_", "dst_") if self.two_sided else ("",)

    @property
    def name_roles(self) -> Group:
        """A level book has one name in a row, where other observations have two."""
        return (*self.names, "id") if "back" in self.roles else self.names

    @property
    def all_roles(self) -> Group:
        return self.name_roles + self.roles + TEXT_ROLES

    def expects(self, prefix: str) -> Expected:
        return self.expected.get(prefix, Expected())


@dataclass
class Dialect:
    """The options that say how the tables of a job are written, and what its earlier tables have shown."""

    axes: str = "auto"  # "yx": Y is east; "xy": X is east
    decimal: str | None = None
    angle_unit: str | None = None
    length_unit: str | None = None  # of levelled lines
    velocity_unit: str | None = None
    epoch: float | None = None  # of the coordinates
    feet_seen: tuple[str, str] | None = None  # the heading of a column in feet, and its unit
    axes_seen: str | None = None
    north_first_seen: bool = False


def split_role(role: str) -> tuple[str, str]:
    """The prefix of a role's side, if any, and its quantity."""
    return (role[:4], role[4:]) if role[:4] in ("src_", "dst_") else ("", role)


def role_label(role: str) -> Message:
    prefix, quantity = split_role(role)
    label = Message(f"role.{quantity or 'none'}")
    return Message(f"side.{prefix[:3]}", role=label) if prefix else label
