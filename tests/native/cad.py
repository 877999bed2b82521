"""Drawings as ezdxf and GDAL see them, and a drawing with every kind of entity."""

import io
import os
import tempfile

import numpy as np

os.environ["XDG_CACHE_HOME"] = tempfile.mkdtemp()  # ezdxf keeps a list of fonts there

import ezdxf
from ezdxf import path, recover
from ezdxf.math import Vec2, Vec3
from ezdxf.render import mleader

ezdxf.options.load_proxy_graphics = False
_TEXTS = ("TEXT", "ATTRIB", "ATTDEF")


def opened(data):
    if data.startswith(b"AutoCAD Binary"):
        return ezdxf.document.Drawing.load(ezdxf.lldxf.tagger.binary_tags_loader(data))
    document = recover.read(io.BytesIO(data))[0]
    for insert in document.query("INSERT[zscale==0]"):  # as LibreCAD writes it; ezdxf would divide by it
        insert.dxf.unprotected_set("zscale", 1.0)
    return document


def saved(document, binary=False):
    stream = io.BytesIO() if binary else io.StringIO()
    document.write(stream, fmt="bin" if binary else "asc")
    return stream.getvalue() if binary else document.encode(stream.getvalue())


def _hatch_points(hatch):
    """Its boundaries, and where the lines of its pattern pass its first corner."""
    points = [point for outline in path.from_hatch(hatch) for point in outline.control_vertices()]
    for line in hatch.pattern.lines if hatch.pattern and not hatch.dxf.solid_fill else ():
        along, corner = Vec2.from_deg_angle(line.angle), hatch.ocs().from_wcs(points[0]).vec2
        repeats, length = np.linalg.solve(np.array([line.offset, along]).T, list(corner - line.base_point))
        start = line.base_point + line.offset * np.floor(repeats + 0.37) + along * length
        ends = start, start + line.offset, start + along * line.offset.magnitude
        points += hatch.ocs().points_to_wcs(Vec3(end.x, end.y, hatch.dxf.elevation.z) for end in ends)
    return points


def _block_points(insert):
    """Its block's points, in every copy of an array."""
    points = [point for part in insert.block() for point in points_of(part) if isinstance(point, Vec3)]
    copies = insert.multi_insert() if insert.mcount > 1 else [insert]
    placed = [point for copy in copies for point in copy.matrix44().transform_vertices(points)]
    return placed + [point for attribute in insert.attribs for point in points_of(attribute)]


def points_of(entity):
    """In the world: points that fix its place, its size and its direction; or a radius, or a complex direction."""
    kind, own = entity.dxftype(), entity.dxf
    if kind == "INSERT":
        return _block_points(entity)
    if kind in ("MULTILEADER", "MLINE") or "DIMENSION" in kind:
        drawn = [point for part in entity.virtual_entities() for point in points_of(part)]
        return drawn + ([own.defpoint] if "DIMENSION" in kind else [])
    if kind in _TEXTS:
        start = entity.get_placement()[1]
        return list(entity.ocs().points_to_wcs([start, start + Vec3.from_deg_angle(own.rotation, own.height)]))
    if kind == "MTEXT":
        return [own.insert, own.insert + entity.get_text_direction().normalize(own.char_height + own.get("width", 0))]
    if kind == "CIRCLE":
        return [entity.ocs().to_wcs(own.center), own.radius]
    if kind == "ARC":
        return list(entity.vertices(entity.angles(3)))
    if kind == "ELLIPSE":
        return list(entity.vertices([own.start_param, own.start_param + 1, own.end_param]))
    if kind in ("RAY", "XLINE"):
        return [own.start, complex(*own.unit_vector.vec2)]
    if kind == "HATCH":
        return _hatch_points(entity)
    if kind == "SPLINE":
        return [*map(Vec3, entity.control_points), *map(Vec3, entity.fit_points)]
    if kind in ("MESH", "LEADER"):
        return list(map(Vec3, entity.vertices))
    if kind == "POLYLINE" and not entity.is_2d_polyline:
        return [one.dxf.location for one in entity.vertices if not one.is_face_record]
    if kind == "POINT":
        return [own.location]
    return [] if kind == "3DSOLID" else path.make_path(entity).control_vertices()


def everything(version="R2018"):
    """Also in planes that are turned over or tilted, with extended data, a layout, and Turkish letters."""
    document = ezdxf.new(version, setup=["linetypes"])
    document.encoding, space, rng = "cp1254", document.modelspace(), np.random.default_rng(3)
    document.appids.add("TAPU")
    block = document.blocks.new("AĞAÇ", base_point=(1, 1))
    block.add_line((0, 0), (3, 1))
    block.add_arc((1, 1), 2, 10, 200)
    block.add_text("ş", height=0.5).set_placement((2, 2))

    def at(z=0):
        return Vec3(*rng.uniform(0, 300, 2).round(3), z) + Vec3(490_500, 4_133_500)

    for normal in ((0, 0, 1), (0, 0, -1), (0.3, -0.2, 0.9)):
        plane, style = (
            ezdxf.math.OCS(Vec3(normal).normalize()),
            {"extrusion": Vec3(normal).normalize(), "layer": "Sınır"},
        )
        here = plane.from_wcs(at(750))
        corners = [
            (here.x + x, here.y + y, bulge) for x, y, bulge in ((0, 0, 0), (30, 2, 0.4), (28, 40, 0), (-3, 35, -0.2))
        ]
        space.add_circle(here, 4.5, style).set_xdata("TAPU", [(1000, "İdil"), (1040, 2.5)])
        space.add_arc(here, 12, 350, 100, dxfattribs=style)
        space.add_text("Çığ 101/5", height=2, rotation=15, dxfattribs=style).set_placement(here)
        space.add_text("orta", dxfattribs=style).set_placement(
            here, align=ezdxf.enums.TextEntityAlignment.MIDDLE_CENTER
        )
        space.add_polyline2d(corners, "xyb", close=True, dxfattribs=style | {"elevation": (0, 0, here.z)})
        space.add_solid([here + step for step in ((0, 0), (5, 0), (0, 4), (6, 5))], style)
        space.add_blockref("AĞAÇ", here, style).add_attrib("NO", "7", here + Vec3(1, 2), style)
        space.add_blockref("AĞAÇ", here, style | {"rotation": 40, "xscale": 2, "yscale": 2}).grid((2, 2), (10, 12))
        if version != "R12":
            space.add_lwpolyline(corners, "xyb", close=True, dxfattribs=style | {"elevation": here.z})
            hatch = space.add_hatch(dxfattribs=style | {"elevation": (0, 0, here.z)})
            hatch.set_pattern_fill("ANSI31", scale=0.5, angle=20)
            hatch.paths.add_polyline_path(corners)
            edges = hatch.paths.add_edge_path()
            edges.add_arc(here.vec2, 5, 20, 150, ccw=normal[2] > 0)
            hatch.paths.add_edge_path().add_ellipse(here.vec2, (4, 1), 0.5, 10, 80)
    space.add_line(at(750), at(751))
    space.add_point(at(749.5))
    space.add_3dface([at(750), at(751), at(752)])
    space.add_polyline3d([at(750), at(752), at(751)])
    space.add_polyface().append_face([at(750), at(751), at(752)])
    space.add_aligned_dim(at(), at(), 5).render()
    space.add_radius_dim(at(), radius=8, angle=30, dimstyle="Standard").render()
    if version != "R12":
        space.add_ellipse(at(), (8, 3, 0), 0.4, 0.2, 4)
        space.add_spline([at(), at(), at(), at()])
        space.add_mtext("iki\\Psatır", {"insert": at(), "char_height": 2, "width": 30})
        space.add_mtext("eğik", {"insert": at(), "rotation": 25})
        space.add_leader([at(), at(), at()], dimstyle="Standard")
        space.add_mline([at(), at(), at()])
        space.add_wipeout([at().vec2, at().vec2, at().vec2])
        leader = space.add_multileader_mtext("Standard")
        leader.set_content("kuyu")
        leader.add_leader_line(mleader.ConnectionSide.left, [at().vec2])
        leader.build(insert=at().vec2)
    document.layout().add_line((10, 10), (200, 10))
    return document
