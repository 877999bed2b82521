"""The columns that an input may have, and the roles that they play."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from geocore.messages import Message

Group = tuple[str, ...]
SIDES = ("src", "dst")
HIGHEST, LARGEST_GEOID = 12_000, 120  # metres, up or down, of any height on Earth and of any N
# Quantities of which each side of a common point has only one.
SLOTS = (
    dict.fromkeys(("east", "x", "lon"), "first")
    | dict.fromkeys(("north", "y", "lat"), "second")
    | dict.fromkeys(("z", "height", "ellipsoidal", "orthometric"), "third")
)


@dataclass(frozen=True)
class Layout:
    """The columns that one input may have. In a two-sided table, roles begin with "src_" or "dst_"."""

    roles: Group
    needs: tuple[tuple[Group, ...], ...]  # for each need, the groups of roles that can meet it
    positional: tuple[Group, ...]  # without a header: the roles of the numeric columns, by their count
    names: Group = ("id",)
    aliases: Mapping[str, str] = field(default_factory=dict)
    fallbacks: Mapping[str, str] = field(default_factory=dict)  # doubtful aliases, for a role that is still open
    may_be_zero: Group = ()
    sparse: Group = ()  # needed roles whose cells may be empty all the same
    plane: Group = ()  # prefixes ("", "src_", "dst_") whose X and Y are plane coordinates

    @property
    def two_sided(self) -> bool:
        return any(role.startswith("dst_") for role in self.roles)


@dataclass
class Dialect:
    """Choices that hold for all tables of a job. `axes` is settled by the first X/Y header if it is "auto"."""

    axes: str = "auto"  # "yx": Y is east; "xy": X is east
    decimal: str | None = None
    angle_unit: str = "deg"


def split_role(role: str) -> tuple[str, str]:
    """The prefix of a role's side, if any, and its quantity."""
    return (role[:4], role[4:]) if role[:4] in ("src_", "dst_") else ("", role)


def role_label(role: str) -> Message:
    prefix, quantity = split_role(role)
    label = Message(f"role.{quantity}")
    return Message(f"side.{prefix[:3]}", role=label) if prefix else label
