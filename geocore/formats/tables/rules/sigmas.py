"""What a figure of precision is the precision of."""

import re
from math import sqrt

from geocore.formats.tables.reading import Reading
from geocore.messages import Message

_AXES = {"lat": "north", "lon": "east"} | dict.fromkeys(("height", "elevation", "ellipsoidal"), "up")
_COMPONENT = re.compile("|".join(("v?[xyz]|v[enu]|east|north|up", *_AXES)))
_HEIGHT_WORDS = frozenset(("up", "vertical", "height", "elevation", "ellipsoidal", "orthometric"))


def settle_owners(reading: Reading) -> None:
    """As in "Ve σ Vn σ", and in "lon lat Ve Vn SE SN", where no position has a sigma."""
    plain = [one for one in reading.holding("sigma") if one.index]
    owners = [reading.fields[one.index - 1].quantity for one in plain]
    if len(set(owners)) == len(owners) > 1 and all(_COMPONENT.fullmatch(owner) for owner in owners):
        for one, owner in zip(plain, owners, strict=True):
            one.quantity = f"sigma_{_AXES.get(owner, owner)}"
    velocities = reading.holding("ve")
    if velocities and not reading.holding("x", "sigma_ve"):
        for one in reading.holding("sigma_east", "sigma_north", "sigma_up"):
            if one.index > velocities[0].index:
                one.quantity = f"sigma_v{one.quantity.removeprefix('sigma_')[0]}"


def settle_horizontal(reading: Reading) -> None:
    """The H of "HRMS" is horizontal beside a vertical figure, and the height's beside those of east and north."""
    vertical = reading.holding("sigma_up", "sigma_z")
    for one in vertical:
        if "h" not in one.heading.tags or not _HEIGHT_WORDS.isdisjoint(one.heading.tags):
            continue
        if any("h" not in other.heading.tags for other in vertical):
            one.quantity = "sigma_plan"
        elif _may_be_horizontal(reading, one.title):
            choices = {"horizontal": Message("choice.horizontal"), "height": Message("choice.of_height")}
            if reading.inquiry.ask("sigma", Message("question.h_sigma", column=one.title), choices) == "horizontal":
                one.quantity = "sigma_plan"


def _may_be_horizontal(reading: Reading, title: str) -> bool:
    """A sigma of the height names it last, as in "σh". Controllers put the H of horizontal first."""
    used = any(role.endswith("sigma") for role in reading.layout.roles) and "dh" not in reading.layout.roles
    others = reading.holding("sigma_east", "sigma_x", "sigma_plan")
    return used and not others and bool(re.match(r"(?i)h[ ._]?(?:rms|sd|std|prec|acc|err|qual)", title))


def bring_to_one_sigma(reading: Reading) -> None:
    for one in reading.playing("sigma.*"):
        if one.heading.sigmas != 1:
            one.numbers = one.numbers / one.heading.sigmas
            reading.notes.append(Message("note.sigma_divided", column=one.title, factor=one.heading.sigmas))
        if one.taken_as == "sigma_plan":
            for axis in ("east", "north"):
                reading.extra[f"{one.prefix}sigma_{axis}"] = one.numbers / sqrt(2)
            reading.notes.append(Message("note.sigma_plan", column=one.title))
