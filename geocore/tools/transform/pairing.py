"""The two sides of a transformation together: their columns, their direction and their PROJ pipeline."""

from dataclasses import replace
from math import degrees, radians

import numpy as np

from geocore.coordinates.projections.base import Projection
from geocore.coordinates.projections.transverse import TransverseMercator
from geocore.coordinates.systems import System
from geocore.formats.tables.frames import Frame, frame_of
from geocore.formats.tables.layout import HEIGHT_KINDS, SLOTS, Group, Layout
from geocore.formats.tables.table import Table
from geocore.formats.units import LENGTHS
from geocore.messages import GeocoreError, Message
from geocore.report.model import Figure
from geocore.tools.job import Job
from geocore.tools.transform.pipelines import pipeline, undone
from geocore.tools.transform.settings import TransformSettings
from geocore.tools.transform.sides import Side, side_kind

_OPTIONS = {"src": "source_system", "dst": "target_system"}


def side_system(job: Job, key: str) -> System | None:
    system = job.system(key)
    if system and not (system.on_ellipsoid or system.kind == "geocentric"):
        raise job.error(key, GeocoreError("error.system_kind"))
    return system


def _headed(job: Job, side: str) -> Table | None:
    """The common points of one side, if they have been read."""
    if job.text("target"):
        return job.tables.get("common" if side == "src" else "target")
    return job.tables["common"].side(f"{side}_") if "common" in job.tables else None


def _frame(job: Job, side: str) -> Frame:
    table = _headed(job, side)
    return table.frames.get("", Frame()) if table else Frame()


def fitted_units(job: Job, side: str) -> tuple[tuple[str, str, Group], ...]:
    """For further points on this side. Those of the plan and of the heights may differ."""
    table, found = _headed(job, side), []
    for slots in (("first", "second"), ("third",)):
        own = [one for one in (table.sources if table else ()) if SLOTS.get(one.role) in slots]
        if own and own[0].unit in LENGTHS and own[0].unit != "m":
            found.append((own[0].title or str(own[0].number), own[0].unit, slots))
    return tuple(found)


def side_layout(job: Job, side: str) -> Layout:
    """The columns of a list on one side, "src" or "dst"."""
    kind, other = side_kind(TransformSettings(job).model), "dst" if side == "src" else "src"
    system, opposite = side_system(job, _OPTIONS[side]), _frame(job, other)
    expected = replace(
        job.expected(_OPTIONS[side]),
        headed=_frame(job, side),
        opposite=replace(frame_of(side_system(job, _OPTIONS[other])) or opposite, label=opposite.label),
        side=side,
        fitted_units=fitted_units(job, side),
        height_matters=kind.needs_ellipsoidal and system is not None and system.on_ellipsoid,
    )
    return replace(kind.layout(system), expected={"": expected})


def apply_layout(job: Job) -> Layout:
    side = "dst" if TransformSettings(job).inverse else "src"
    layout = side_layout(job, side)
    if TransformSettings(job).fits:
        fitted = _headed(job, side)
        height = fitted.source("height") if fitted else None
        if height and height.quantity in HEIGHT_KINDS and not side_kind(TransformSettings(job).model).moves_positions:
            # Of two heights, that of the fit's kind is meant.
            layout = replace(layout, aliases={height.quantity: "height"} | dict(layout.aliases))
        passed_on = (("height", *HEIGHT_KINDS, "z"),) if "height" in layout.roles else ()
        return replace(layout, may_be_zero=layout.roles, wanted=passed_on)
    # With published parameters, a number after the coordinates is the point's epoch.
    positional = tuple(tuple("epoch" if role == "sigma" else role for role in group) for group in layout.positional)
    return replace(
        layout,
        roles=(*(role for role in layout.roles if "sigma" not in role), "epoch"),
        aliases={old: new for old, new in layout.aliases.items() if new != "sigma"},
        positional=positional,
        wanted=(("epoch",),) if TransformSettings(job).rates else (),
    )


def common_layout(job: Job) -> Layout:
    """Both sides in one table, unless a separate target list is given."""
    source, target = side_layout(job, "src"), side_layout(job, "dst")
    return source if job.text("target") else two_sided(source, target, TransformSettings(job).model.width == 2)


def two_sided(source: Layout, target: Layout, plane: bool = False) -> Layout:
    def both(first: Group, second: Group) -> Group:
        return (*(f"src_{role}" for role in first), *(f"dst_{role}" for role in second))

    def shapes(layout: Layout) -> list[Group]:
        return [group for group in layout.positional if "sigma" not in group]

    pairs = [both(first, second) for first in shapes(source) for second in shapes(target)]
    even = [both(first, second) for first in shapes(source) for second in shapes(target) if len(first) == len(second)]
    weighted = [(*group, "sigma") for group in even]
    # Later entries win where two have the same count. In the plane, a small fifth number is a sigma and no height.
    positional = [*pairs, *weighted, *even] if plane else [*weighted, *pairs, *even]
    sided = (("src_", source), ("dst_", target))
    return Layout(
        (*both(source.roles, target.roles), "sigma"),
        tuple(
            tuple(tuple(prefix + role for role in group) for group in need)
            for prefix, side in sided
            for need in side.needs
        ),
        tuple(positional),
        aliases={prefix + old: prefix + new for prefix, side in sided for old, new in side.aliases.items()},
        sparse=tuple(prefix + role for prefix, side in sided for role in side.sparse),
        plane=tuple(prefix for prefix, side in sided if side.plane),
        expected={prefix: replace(side.expects(""), side=None) for prefix, side in sided},
    )


def make_sides(job: Job, tables: tuple[Table | None, Table | None]) -> tuple[Side, Side]:
    model = TransformSettings(job).model
    systems = side_system(job, "source_system"), side_system(job, "target_system")
    source, target = (
        side_kind(model).make(model, system, table or tables[0] or tables[1], lambda: _projection(systems, tables))
        for system, table in zip(systems, tables, strict=True)
    )
    for side in (source, target):
        if side.system and side.working and side.working.projection and side.system != side.working:
            meridian = degrees(side.working.projection.central_meridian)
            job.notes.append(Message("note.projected", system=side.system.name, meridian=meridian))
    return source, target


def _projection(systems: tuple[System | None, ...], tables: tuple[Table | None, ...]) -> Projection:
    """The other side's projection, or else the 3° zone of the first point."""
    for system in systems:
        if system and system.projection:
            return system.projection
    for system, table in zip(systems, tables, strict=True):
        if system and table and table.has(*system.axes[:2]):
            first, second = table.stack(*system.axes[:2])[0]
            longitude = degrees(second + system.prime_meridian if system.on_ellipsoid else np.arctan2(second, first))
            return TransverseMercator(system.ellipsoid, radians(3 * round(longitude / 3)))
    raise GeocoreError("error.system_needed")


def direction(job: Job, sides: tuple[Side, Side]) -> tuple[Side, Side]:
    """The sides that further points come from and go to."""
    start, end = sides[::-1] if TransformSettings(job).inverse else sides
    return start, start.arriving_at(end, job)


def _pipeline(start: Side, operation: str | None, end: Side) -> str | None:
    """A PROJ operation, with the conversions on either side of it."""
    return operation and pipeline([*undone(start.proj_steps()), operation, *end.proj_steps()])


def proj_figures(source: Side, target: Side, forward: str | None, inverse: str | None) -> list[Figure]:
    if not source.moves_positions:
        target = source
    return [
        Figure("proj", _pipeline(source, forward, target)),
        Figure("proj_inverse", _pipeline(target, inverse, source)),
    ]
