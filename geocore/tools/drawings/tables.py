"""What a job's drawings hold: their entities by kind, their vertices, and their outlines for other formats."""

import numpy as np

from geocore.coordinates.outlines import HOLE, OPEN
from geocore.formats.drawings.features import Feature
from geocore.messages import Message
from geocore.report.model import MAP_KINDS, Layer, Lazy, Table, column
from geocore.report.units import COUNT
from geocore.tools.drawings.moving import Moved
from geocore.tools.drawings.way import Way
from geocore.tools.job import Job
from geocore.tools.located import located
from geocore.tools.positions import coordinate_columns


def counts_table(all_moved: list[Moved]) -> Table:
    rows = [
        (one.drawing.name, kind, one.drawing.moved_counts[kind], one.left[kind])
        for one in all_moved
        for kind in dict.fromkeys([*one.left, *sorted(one.drawing.moved_counts)])
    ]
    files, kinds, moved, left = zip(*rows, strict=True)
    columns = [
        column("file", files),
        column("entity", kinds),
        column("moved", moved, COUNT),
        column("left", left, COUNT),
    ]
    return Table("drawing", "drawing", columns, np.array(left) > 0)


def vertex_table(job: Job, all_moved: list[Moved], way: Way) -> Table:
    points, owners = (
        np.vstack([one.after for one in all_moved]),
        np.concatenate([one.drawing.owners for one in all_moved]),
    )
    drawings = np.repeat(np.arange(len(all_moved)), [len(one.after) for one in all_moved])
    axes = way.target.axes if way.target else ("east", "north", "height")
    columns = [
        column("id", Lazy(len(points), lambda row: f"#{row + 1}")),
        *coordinate_columns(job, way.target, axes, points),
        column("entity", Lazy(len(points), lambda row: all_moved[drawings[row]].name(int(owners[row])))),
    ]
    return located(Table("vertices", "vertices", columns, folded=True), way.target)


def _features(moved: Moved) -> list[Feature]:
    """An entity without a line becomes a point, and a text is the name of its point."""
    drawing, outlines, features = moved.drawing, moved.drawing.outlines, list[Feature]()
    items = drawing.owners[outlines.first_vertices].tolist()
    for item, sign, path in zip(items, outlines.signs.tolist(), outlines.traced(moved.after), strict=True):
        name = moved.name(item)
        if sign == HOLE and features and (features[-1].name, features[-1].kind) == (name, "Polygon"):
            features[-1] = Feature(name, "Polygon", [*features[-1].parts, path], layer="OUTLINES")
        else:
            features.append(Feature(name, "LineString" if sign == OPEN else "Polygon", [path], layer="OUTLINES"))
    lone, texts = np.flatnonzero(~np.isin(drawing.owners, items)), drawing.texts
    if drawing.format == "DXF":  # the other points of an entity only shape it
        lone = lone[np.unique(drawing.owners[lone], return_index=True)[1]]
    written = set(texts.rows.tolist()) if texts else set()
    for row in lone.tolist():
        name = texts.content(row) if texts and row in written else moved.name(int(drawing.owners[row]))
        features.append(Feature(name, "Point", [moved.after[row : row + 1]]))
    return features


def outline_layer(all_moved: list[Moved], way: Way) -> Layer:
    """In the formats that the drawings do not come back in anyway."""
    own, cautions = {one.drawing.format.lower() for one in all_moved}, [Message("warning.outlines_only")]
    kinds = tuple(kind for kind in MAP_KINDS if kind not in own)
    return Layer(way.target, lambda: [one for moved in all_moved for one in _features(moved)], kinds, cautions)
