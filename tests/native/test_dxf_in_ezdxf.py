"""Moved DXF drawings, as ezdxf reads them."""

import numpy as np
import pyproj
import pytest

from geocore.report.cells import as_json
from tests.drawings import SIMILARITY, converted, sheared, similar, transformed
from tests.native.cad import everything, opened, points_of, saved
from tests.support import close, reference

REAL = [
    *("Leica_Disto_S910", "array-rotated", "bin_dxf_r2000", "blocks2", "cc_dxflib", "dimensions", "ellipse", "hatches"),
    *("hatches_1", "made_parcel_ed50_r12", "supported_entities", "uncommon"),
]
MADE = [(version, binary) for version in ("R12", "R2000", "R2018") for binary in (False, True)]
TOLERANCE = 1e-4
EXACT = ("LINE", "POINT", "3DFACE", "LEADER", "SPLINE")


@pytest.fixture(params=[*REAL, *MADE], ids=str)
def drawing(request):
    if isinstance(request.param, str):
        return reference(f"gis/dxf/{request.param}.dxf").read_bytes()
    return saved(everything(request.param[0]), request.param[1])


def through(data, move=similar, **options):
    return transformed({"a.dxf": data}, move, **options).drawings.files()["a.dxf"]


def pairs(before, after):
    old, new = (list(opened(data).modelspace()) for data in (before, after))
    assert old
    assert [one.dxftype() for one in old] == [one.dxftype() for one in new]
    return zip(old, new, strict=True)


def plan(points):
    return np.array([complex(point[0], point[1]) for point in points])


def is_tilted(entity):
    return entity.dxf.is_supported("extrusion") and abs(entity.dxf.extrusion.z) < 0.999


def assert_follows(old, new, factor, shift):
    """In a tilted plane, a circle cannot grow in plan and keep its heights, so there only the first point is exact."""
    first, second = points_of(old), points_of(new)
    assert len(first) == len(second)
    for at, (was, found) in enumerate(zip(first, second, strict=True)):
        if isinstance(was, float | complex):
            expected = was * (abs(factor) if isinstance(was, float) else factor / abs(factor))
        else:
            (expected,), (found,) = factor * plan([was]) + shift, plan([found])
        assert abs(found - expected) < (0.01 if is_tilted(old) else TOLERANCE), (old.dxftype(), old.dxf.handle, at)


def test_a_similarity_puts_every_entity_where_it_belongs(drawing):
    for old, new in pairs(drawing, through(drawing)):
        assert_follows(old, new, *SIMILARITY)


def test_there_and_back_restores_every_entity(drawing):
    for old, new in pairs(drawing, through(through(drawing), inverse=True)):
        assert_follows(old, new, 1, 0)


def words_of(entity):
    texts = {key: value for key, value in entity.dxf.all_existing_dxf_attribs().items() if isinstance(value, str)}
    extended = {name: list(tags) for name, tags in entity.xdata.data.items()} if entity.xdata else {}
    return texts, extended, [words_of(one) for one in getattr(entity, "attribs", ())]


def test_attributes_layouts_and_block_definitions_stay(drawing):
    moved = through(drawing)
    for old, new in pairs(drawing, moved):
        assert words_of(old) == words_of(new)
    before, after = opened(drawing), opened(moved)
    assert before.dxfversion == after.dxfversion
    for block in before.blocks:
        if not block.name.lower().startswith(("*d", "*model", "$model")):
            assert [one.dxfattribs() for one in block] == [one.dxfattribs() for one in after.blocks[block.name]]


def test_the_counts_are_those_of_ezdxf(drawing):
    found = {
        row["entity"]: (row["moved"], row["left"])
        for row in as_json(transformed({"a.dxf": drawing}))["tables"]["drawing"]
    }
    kinds = [one.dxftype() for one in opened(drawing).modelspace()]
    expected = {kind: (0, kinds.count(kind)) if kind == "3DSOLID" else (kinds.count(kind), 0) for kind in kinds}
    assert {kind: counts for kind, counts in found.items() if kind != "ATTRIB"} == expected


def vertices_of(entity):
    kind = entity.dxftype()
    if kind == "LWPOLYLINE":
        return list(entity.vertices_in_wcs())
    if kind == "ARC":
        return [entity.start_point, entity.end_point]
    if kind == "POLYLINE" and entity.is_2d_polyline:
        return list(entity.points_in_wcs())
    return points_of(entity) if kind in (*EXACT, "POLYLINE") else []


def test_under_an_affine_the_vertices_are_exact(drawing):
    for old, new in pairs(drawing, through(drawing, sheared, model="affine2d")):
        close(plan(vertices_of(new)), sheared(plan(vertices_of(old))), 0.01 if is_tilted(old) else 1e-6)


@pytest.mark.parametrize(("version", "binary"), MADE)
def test_in_another_zone_the_vertices_are_those_of_pyproj_and_heights_stay(version, binary):
    data = saved(everything(version), binary)
    moved = converted({"a.dxf": data}, "ED50/TM42", "ED50/TM39").drawings.files()["a.dxf"]
    expected = pyproj.Transformer.from_crs(2324, 2323, always_xy=True).transform
    for old, new in pairs(data, moved):
        if (points := np.array(vertices_of(old))).size and not is_tilted(old):
            close(vertices_of(new), np.column_stack(expected(*points.T)), 1e-6)


def test_the_extents_and_the_opening_view_show_the_moved_drawing():
    document = opened(through(saved(everything())))
    places = plan([point for one in document.modelspace() for point in vertices_of(one)])
    low, high = plan([document.header["$EXTMIN"], document.header["$EXTMAX"]])
    assert low.real <= places.real.min() < places.real.max() <= high.real < low.real + 700
    assert low.imag <= places.imag.min() < places.imag.max() <= high.imag < low.imag + 700
    view = document.viewports.get("*Active")[0].dxf
    close(plan([view.center]), (low + high) / 2, 1e-6)
    assert high.imag - low.imag < view.height < 800
