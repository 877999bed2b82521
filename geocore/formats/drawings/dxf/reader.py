"""A DXF file as a drawing."""

import re
from collections import Counter
from functools import partial

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.outlines import OPEN, OUTER, Outlines
from geocore.formats.drawings.dxf.changes import Changes
from geocore.formats.drawings.dxf.plan import Plan
from geocore.formats.drawings.dxf.records import DIMENSIONS, Records
from geocore.formats.drawings.dxf.rules import RULES, fill_plan
from geocore.formats.drawings.dxf.tags import read_tags
from geocore.formats.drawings.dxf.view import show_all
from geocore.formats.drawings.faults import damaged
from geocore.formats.drawings.model import Drawing, Motion, Rewritten, Texts
from geocore.messages import Message

_KNOWN = tuple(kind for kinds in RULES for kind in kinds)
_PLACELESS = ("SEQEND", "VIEWPORT")
_FORMATTING = re.compile(r"\\[ACFHQTWcfp][^;]*;|\\[LlOoKk]|[{}]")  # of a multiline text
_DATUM = re.compile(rb"ed[ _-]?(?:19)?50|itrf|turef|wgs|etrs", re.IGNORECASE)
_MOST_LAYERS = 5000
_LINES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "LEADER")


def _movable(records: Records) -> Array:
    """The entities of model space that have a rule. A dimension's picture is drawn in its plane, which must be flat."""
    model, dimensions = records.model, records.model & records.are(*DIMENSIONS)
    tilt = np.hypot(records.number(210, dimensions), records.number(220, dimensions))
    known = model & records.are(*_KNOWN) & (tilt < 1e-9) & (records.number(230, dimensions, 1) > 0)
    return known & known[records.parents]


def _items(records: Records, movable: Array) -> Array:
    """For each record, the entity of model space that it is or belongs to; −1 for all others."""
    items = np.where(movable, np.where(records.are("VERTEX"), records.parents, np.arange(len(records))), -1)
    of_block = np.full(len(records) + 1, -1)
    for record, name in records.names(2, movable & records.are(*DIMENSIONS)).items():
        if name in records.block_records:
            of_block[records.block_records[name]] = record
    return np.where(movable, items, of_block[records.blocks])


def read_dxf(name: str, data: bytes) -> Drawing:
    records = Records(read_tags(data))
    if records.are("SECTION").sum() != records.are("ENDSEC").sum():
        raise damaged("DXF", "structure")
    movable = _movable(records)
    items = _items(records, movable)
    plan = Plan(records, (items >= 0) & records.are(*_KNOWN))
    fill_plan(plan)
    points = plan.world.copy()
    points[points[:, 2] == 0, 2] = np.nan  # what is drawn flat has no height
    kinds = np.array(records.kind_names, dtype=object)[records.kinds]
    left = (records.model | (items >= 0)) & ~plan.active & ~records.are(*_PLACELESS) | records.are("GEODATA")
    labelled = records.model
    label = partial(_label, records, records.first(8, labelled), records.first(5, labelled))
    notes = [Message("note.paper_space")] if (records.flags(69, records.are("VIEWPORT")) > 1).any() else []
    outlines, rewritten = _outlines(plan, movable), partial(_rewritten, name, plan, items, points)
    owners = items[plan.points.records]
    return Drawing(
        name,
        "DXF",
        points,
        owners,
        kinds.tolist(),
        label,
        outlines,
        rewritten,
        Counter(kinds[left].tolist()),
        notes=notes,
        texts=_texts(plan, movable),
        on_datums=partial(_on_datums, records),
    )


def _on_datums(records: Records) -> list[str]:
    """A title may stand anywhere; of the entities' layers, a sample will do."""
    layers = records.rows(8, records.model)
    written = records.rows(1, records.are("TEXT", "MTEXT", "ATTRIB"))
    rows = np.append(written, layers[:: len(layers) // _MOST_LAYERS + 1])
    distinct = dict(zip(records.tags.texts(rows), rows.tolist(), strict=True))
    return [_FORMATTING.sub("", records.decoded(row))[:80] for text, row in distinct.items() if _DATUM.search(text)]


def _texts(plan: Plan, movable: Array) -> Texts:
    records = plan.records
    written = movable & records.are("TEXT", "MTEXT", "ATTRIB")
    contents = records.first(1, written)

    def content(row: int) -> str:
        text = records.decoded(contents[plan.points.records[row]]).replace("\\P", " ")
        return _FORMATTING.sub("", text)[:40]

    return Texts(plan.anchors[(contents >= 0) & (plan.anchors >= 0)], content)


def _label(records: Records, layers: Array, handles: Array, item: int) -> str:
    """Its layer, or else its kind; and its handle, by which a CAD program finds it, or else its place in the file."""
    layer = records.decoded(layers[item]) if layers[item] >= 0 else ""
    layer = records.kind_names[records.kinds[item]] if layer in ("", "0") else layer
    mark = f"#{records.decoded(handles[item])}" if handles[item] >= 0 else f"@{records.tags.place(records.heads[item])}"
    return f"{layer} {mark}"


def _rewritten(name: str, plan: Plan, items: Array, given: Array, moved: Array, motion: Motion) -> Rewritten:
    changes, records = Changes(plan, given, moved, motion), plan.records
    if len(moved):
        reach = plan.sizes[plan.points.records, None] * [1, 1, 0]
        show_all(records, changes.edits, (changes.moved - reach).min(axis=0), (changes.moved + reach).max(axis=0))
    (miss, record), edits = changes.misshapen(), changes.edits
    return Rewritten(lambda: {name: records.tags.edited(edits)}, misshapen=(miss, int(items[record])))


def _outlines(plan: Plan, movable: Array) -> Outlines:
    records, points = plan.records, plan.points
    heads, corners = plan.chosen("POLYLINE", "LWPOLYLINE"), plan.chosen("VERTEX")
    flags = records.flags(70, heads | corners)
    meshes = records.are("POLYLINE") & (flags & (16 | 64) != 0)
    paths = plan.frame_owners[points.records]
    drawn = (movable & records.are(*_LINES) & ~meshes)[paths] & ~(corners & (flags & 16 != 0))[points.records]
    vertices = np.flatnonzero(drawn)
    vertices = vertices[np.argsort(paths[vertices], kind="stable")]

    bulges, bent = np.zeros(len(paths)), drawn & (heads | corners)[points.records]
    bulges[bent] = records.numbers(records.partner(points.rows[bent, 0], 42))
    for arcs in plan.arcs:
        bulges[arcs.first_end :][: len(arcs.rows)] = np.tan(np.radians(np.diff(arcs.values[:, 1:])[:, 0] % 360) / 4)
    facing = np.append(np.sign(plan.frames.axes[:, 2, 2]), 1)[plan.frames.places[points.records]]

    own, starts, counts = np.unique(paths[vertices], return_index=True, return_counts=True)
    ends = plan.world[vertices[starts], :2], plan.world[vertices[starts + counts - 1], :2]
    closed = heads[own] & ((flags[own] & 1 != 0) | ((ends[0] == ends[1]).all(axis=1) & (counts > 3)))
    outlines = Outlines(vertices, counts, np.where(closed, OUTER, OPEN), (bulges * facing)[vertices])
    return outlines.take(counts > 1)
