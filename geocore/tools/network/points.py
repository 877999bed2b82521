"""Lists of control and of approximate coordinates, on a grid, by latitude and longitude, or geocentric."""

import re
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.ellipsoid import looks_geocentric, near_surface
from geocore.coordinates.systems import System
from geocore.formats.limits import HIGHEST
from geocore.formats.numbers import read_number
from geocore.formats.tables.headings import plain
from geocore.formats.tables.layout import HEIGHT_KINDS, Layout
from geocore.formats.tables.table import Table
from geocore.messages import GeocoreError, Message
from geocore.tools.job import Job
from geocore.tools.network.settings import NetworkSettings
from geocore.tools.positions import looks_like_degrees, read_positions

XYZ, PLANE, GEODETIC = ("x", "y", "z"), ("east", "north"), ("lat", "lon")
_HEIGHTS = (*HEIGHT_KINDS, "height")
_SIGMAS = {"local": ("sigma_east", "sigma_north", "sigma_up"), "geocentric": ("sigma_x", "sigma_y", "sigma_z")}
# What a column "fixed" may say, for the plan and the height.
_FIXED = {
    (True, True): "1 yes y true x fix fixed known control xyz yxz enh neh 3d evet e sabit bilinen dogru",
    (True, False): "xy yx en ne 2d plan konum yatay",
    (False, True): "z 1d height kot yukseklik dusey",
    (False, False): "0 no n false - free new adj unknown planned approx approximate hayir yeni serbest yaklasik yanlis",
}
_MEANINGS = {word: parts for parts, words in _FIXED.items() for word in words.split()} | {"": (False, False)}
_TELLING = frozenset(
    ("fix", "fixed", "sabit", "known", "new", "yeni", "free", "serbest", "approx", "approximate", "yaklasik")
)


def named_system(job: Job) -> System | None:
    system = NetworkSettings(job).system
    if system and not (system.on_ellipsoid or system.kind == "geocentric"):
        raise job.error("system", GeocoreError("error.network_system"))
    return system


def _is_geocentric(text: str) -> bool:
    for line, marks in product(text[:4000].split("\n"), (r"[\s;|]+", r"[\s,]+")):
        numbers = [read_number(word.strip('"')) or 0 for word in re.split(marks, line)]
        if any(looks_geocentric(np.array(numbers[at : at + 3])) for at in range(len(numbers) - 2)):
            return True
    return False


def points_layout(job: Job, key: str) -> Layout:
    system, sigmas = named_system(job), (*_SIGMAS["local"], "sigma_plan", "sigma")
    common = Layout((), (), (), words=("fixed",), may_be_zero=(*sigmas, *_SIGMAS["geocentric"]))
    if _is_geocentric(job.text(key)):
        roles = (*XYZ, *_SIGMAS["geocentric"], *sigmas)
        return replace(common, roles=roles, needs=((XYZ,),), positional=(XYZ, XYZ + _SIGMAS["geocentric"]))
    two, reduced = GEODETIC if system and system.kind == "geodetic" else PLANE, NetworkSettings(job).earth == "round"
    expected = replace(job.expected("system"), height_matters=bool(system and reduced))
    return replace(
        common,
        roles=(*PLANE, *GEODETIC, *_HEIGHTS, *sigmas),
        needs=((PLANE, GEODETIC, *((role,) for role in _HEIGHTS)),),
        positional=(("height",), two, (*two, "height"), (*two, "height", *_SIGMAS["local"])),
        aliases=dict.fromkeys(("elevation", "z", "up"), "height") | {"sigma_z": "sigma_up"},
        sparse=("east", "lat", *_HEIGHTS),
        plane=("",),
        expected={"": replace(expected, either_height=True, mostly_levelled=True)},
    )


@dataclass(frozen=True)
class PointList:
    table: Table
    form: tuple[str, ...]  # one of `XYZ`, `PLANE` and `GEODETIC`
    coordinates: Array  # NaN where the list has none
    fixed: Array
    height_kind: str  # "ellipsoidal", "orthometric" or "height"

    def sigmas(self) -> tuple[Array, bool]:
        """NaN where there is none; and whether they lie along X, Y and Z."""
        geocentric = self.table.has(*_SIGMAS["geocentric"])
        own = self.table.stack(*_SIGMAS["geocentric" if geocentric else "local"], blank=np.nan)
        return np.where(np.isnan(own), self.table.stack("sigma", blank=np.nan), own), geocentric


def read_points(job: Job, key: str, has_vectors: bool) -> PointList | None:
    """Of two heights, vectors take the ellipsoidal one, and levelling and zenith angles the other."""
    if (table := job.optional_table(key)) is None:
        return None
    form: tuple[str, ...] = XYZ
    with job.naming(key, table):
        if table.has(*XYZ):
            kind, coordinates = "ellipsoidal", table.stack(*XYZ)
            if (far := ~near_surface(coordinates)).any():
                raise GeocoreError("error.not_geocentric", rows=(np.flatnonzero(far) + 1).tolist())
        else:
            kind = next(filter(table.has, _HEIGHTS if has_vectors else _HEIGHTS[::-1]), "height")
            form, coordinates = _on_surface(job, table, kind)
        fixed = np.isfinite(coordinates) & _fixed(job, key, table)[:, [0, 0, 1]]
    return PointList(table, form, coordinates, fixed, kind)


def _on_surface(job: Job, table: Table, height: str) -> tuple[tuple[str, ...], Array]:
    form, system = GEODETIC if table.has(*GEODETIC) and not table.has(*PLANE) else PLANE, named_system(job)
    coordinates = table.stack(*form, height, blank=np.nan)
    placed = np.flatnonzero(np.isfinite(coordinates[:, :2]).any(axis=1) | np.isnan(coordinates).all(axis=1))
    own = table.take(placed.tolist())
    own.stack(*form if table.has(*form) else (height,))  # refuses a blank
    if (lofty := np.abs(coordinates[:, 2]) > HIGHEST).any():
        raise table.error("error.height_size", int(lofty.argmax()))
    if not len(placed):
        return form, coordinates
    if form == PLANE and system and not system.projection:
        raise job.error("system", GeocoreError("error.grid_needs_system"))
    if system:
        with job.naming("points", own):
            positions = read_positions(job, own, system if form == PLANE else system.as_geodetic(), False)
        coordinates[placed, :2] = positions[:, :2]
    elif form == GEODETIC:
        System("", "geodetic").to_geodetic(np.nan_to_num(coordinates))  # refuses what is no latitude
    elif len(placed) > 1 and looks_like_degrees(coordinates[placed]):
        raise GeocoreError("error.degrees")
    return form, coordinates


def _fixed(job: Job, key: str, table: Table) -> Array:
    """For plan and height. Without a column that says so, both are."""
    if (cells := table.texts.get("fixed") or _under_another_heading(job, key, table)) is None:
        return np.ones((len(table.names), 2), dtype=bool)
    words, meanings = list(map(plain, cells)), _MEANINGS
    if "e" in words:  # Turkish E and H, for yes and no
        meanings = meanings | {"h": (False, False)}
    for row, word in enumerate(words):
        if word not in meanings:
            raise table.error("error.fixed_word", row, value=cells[row][:40])
    return np.array([meanings[word] for word in words])


def _under_another_heading(job: Job, key: str, table: Table) -> list[str] | None:
    """A column such as "Status" or "Type" that calls some points fixed, and others something else."""
    reading = job.readings[key]
    for one in reading.fields:
        words = set(map(plain, one.cells))
        if one.role not in ("id", "id_part") and len(words) > 1 and not words.isdisjoint(_TELLING):
            choices = {"read": Message("choice.says_fixed"), "skip": Message("choice.all_fixed")}
            if job.inquiry(key).ask("fixed", Message("question.fixed_column", column=one.title), choices) == "read":
                by_line = dict(zip(reading.sheet.lines, one.cells, strict=True))
                return [by_line[line] for line in table.lines]
    return None
