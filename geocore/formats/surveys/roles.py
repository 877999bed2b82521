"""Which column of a table of observations plays which role."""

import re

from geocore.formats.numbers import has_fraction, read_number
from geocore.formats.questions import Inquiry
from geocore.formats.surveys.headings import read_heading
from geocore.formats.tables.headings import plain
from geocore.formats.tables.layout import Layout, role_label
from geocore.formats.tables.sheet import Sheet
from geocore.messages import GeocoreError, Message

MEASURED = ("direction", "angle", "azimuth", "distance", "slope", "zenith", "dh")
COMPONENTS = ("vector_x", "vector_y", "vector_z")
COVARIANCES = ("cov_xx", "cov_xy", "cov_xz", "cov_yy", "cov_yz", "cov_zz")
CORRELATIONS = ("corr_xy", "corr_xz", "corr_yz")
LAYOUT = Layout(
    (
        *("backsight", *MEASURED, "instrument_height", "target_height", "set", "length"),
        *("face", "direction_second", "zenith_second"),
        *("kind", "value", "unit", "sigma", *(f"sigma_{role}" for role in MEASURED)),
        *(*COMPONENTS, "sigma_x", "sigma_y", "sigma_z", *COVARIANCES, *CORRELATIONS),
    ),
    (),
    (),
    names=("from", "to"),
)
_BARE = {3: ("direction",), 4: ("direction", "distance"), 5: ("direction", "zenith", "slope")}
_BARE[7] = (*_BARE[5], "instrument_height", "target_height")


def find_roles(sheet: Sheet, inquiry: Inquiry, key: str) -> list[str]:
    """A role for each column, or "" if it is not read. `key` tells this table's questions from those of the others."""
    if sheet.header is None:
        return _by_position(sheet, inquiry)
    filled = [any(column) for column in sheet.columns]
    meanings = [read_heading(title).meaning for title in sheet.header]
    if unknown := [at for at, meaning in enumerate(meanings) if filled[at] and not meaning]:
        text = Message("question.unread_columns", columns=list(map(sheet.title, unknown)))
        if any(map(sheet.is_numeric, unknown)):  # without such a column, any other message could mislead
            inquiry.insist(f"unread{key}", text, {"yes": Message("choice.right")})
        else:
            inquiry.confirm(f"unread{key}", text)
    _settle_points(meanings)
    settled = _settle_measures(sheet, meanings, inquiry, key)
    roles, owner = [], ""
    for meaning in meanings:
        role = settled.get(meaning, meaning)
        if role == "sigma" and "value" not in meanings:  # of the value before it
            role = {"vector_x": "sigma_x", "vector_y": "sigma_y"}.get(owner, f"sigma_{owner}")
            if owner == "vector_z":
                role = "sigma_z" if "sigma_x" in roles else "sigma"
        elif role.startswith("sigma_"):
            role = _sigma_role(role.removeprefix("sigma_"), settled, meanings)
        owner = role if role in (*MEASURED, *COMPONENTS) else owner
        roles.append("" if role == "idle" else role)
    plain_sigmas = [at for at, meaning in enumerate(meanings) if meaning == "sigma"]
    if len(plain_sigmas) == 1 and sum(role in MEASURED for role in roles[: plain_sigmas[0]]) > 1:
        text = Message(
            "question.column_taken", column=sheet.title(plain_sigmas[0]), role=role_label(roles[plain_sigmas[0]])
        )
        inquiry.confirm(f"sigma{key}", text)
    return [role if role in LAYOUT.all_roles else "" for role in roles]


def _sigma_role(owner: str, settled: dict[str, str], meanings: list[str]) -> str:
    """A sigma may name its value by another word than that value's own heading does."""
    present = {settled.get(meaning, meaning) for meaning in meanings}
    for alike in (("direction", "angle", "circle"), ("distance", "slope", "span", "sd"), ("zenith", "vertical", "z")):
        if owner in alike and settled.get(owner, owner) not in present:
            owner = next((role for role in alike if role in present), owner)
    return f"sigma_{settled.get(owner, owner)}"


def _settle_points(meanings: list[str]) -> None:
    """Beside the station, "from" is the backsight. A plain "point" is whichever end is missing."""
    if "at" in meanings:
        meanings[:] = [{"from": "backsight", "at": "from"}.get(meaning, meaning) for meaning in meanings]
    plain = [at for at, meaning in enumerate(meanings) if meaning == "point"]
    missing = [role for role in ("from", "to") if role not in meanings]
    if "from" in missing and len(plain) == 1:
        missing = ["from"]
    for at in plain:
        meanings[at] = "idle"
    for at, role in zip(plain[::-1], missing[::-1], strict=False):
        meanings[at] = role


def _settle_measures(sheet: Sheet, meanings: list[str], inquiry: Inquiry, key: str) -> dict[str, str]:
    turned = "angle" if "backsight" in meanings or "to" not in meanings else "direction"
    settled = {"circle": turned, "angle": turned, "vertical": "zenith", "sd": "slope"}
    if "value" in meanings or ("dh" in meanings and {"zenith", "vertical"}.isdisjoint(meanings)):
        settled["sd"] = f"sigma_{'dh' if 'dh' in meanings else ''}".rstrip("_")
    if "direction" in meanings:
        settled |= {"circle": "angle", "angle": "angle"}
    if "span" in meanings:
        settled["span"] = _span(sheet, meanings, inquiry, key)
    return settled


def _span(sheet: Sheet, meanings: list[str], inquiry: Inquiry, key: str) -> str:
    """A plain "distance" or "length"."""
    title, present = sheet.title(meanings.index("span")), set(meanings)
    if "vector_x" in present:
        return "idle"
    if "distance" in present:
        return "slope"
    roles: tuple[str, ...] = ("distance",)
    if present & {"zenith", "vertical"} and not present & {"slope", "sd"}:
        roles = "slope", "distance"
    elif present & {"dh", "value"} and not present & {"direction", "circle", "angle", "azimuth"}:
        is_line = "km" in read_heading(title).units or "value" in present or re.match("length|uzunluk", plain(title))
        roles = ("length",) if is_line else ("length", "distance")
    if len(roles) == 1:
        return roles[0]
    return inquiry.ask(
        f"distance{key}",
        Message("question.which_distance", column=title),
        {one: Message(f"span.{one}") for one in roles},
    )


def _by_position(sheet: Sheet, inquiry: Inquiry) -> list[str]:
    count = len(sheet.columns)
    if all(read_heading(cell).meaning in (*MEASURED, "span") for cell in set(sheet.columns[0])) and count in (4, 5):
        return ["kind", "from", "to", "value", "sigma"][:count]
    if count not in _BARE or any(has_fraction(cell) and read_number(cell) for cell in sheet.columns[1][:20]):
        raise GeocoreError("error.network_header", line=sheet.lines[0])
    roles = ["from", "to", *_BARE[count]]
    inquiry.confirm("columns", Message("question.bare_columns", roles=list(map(role_label, roles))))
    return roles
