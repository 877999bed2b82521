"""KML. It is in WGS 84 by definition, so a file that Geocore has put into another system says that in a comment."""

import re
from collections import Counter
from collections.abc import Collection
from xml.parsers import expat

import numpy as np

from geocore.arrays import Array, padded
from geocore.coordinates.outlines import HOLE, OPEN, OUTER
from geocore.coordinates.systems import System
from geocore.formats.drawings.declared import Declaration
from geocore.formats.drawings.faults import damaged
from geocore.formats.drawings.model import Drawing, Motion, Rewritten, digits_for, gather_paths, numbers_spliced
from geocore.messages import GeocoreError, Message

_NUMBER = rb"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
_TUPLES = {
    "coordinates": re.compile(rb"%b\s*,\s*%b(?:\s*,\s*%b)?,?" % (_NUMBER, _NUMBER, _NUMBER)),
    "coord": re.compile(rb"%b[\s,]+%b(?:[\s,]+%b)?" % (_NUMBER, _NUMBER, _NUMBER)),
}
_MARKUP = re.compile(rb"<!--.*?-->|<!\[CDATA\[|\]\]>|&#\w{1,6};", re.DOTALL)
_COMMENT = re.compile(rb"<!-- Geocore: the coordinates are in (.{1,200}?), not in WGS 84 -->")
_FEATURES = ("Placemark", "GroundOverlay", "PhotoOverlay")
_VIEWS, _BOXES = ("LookAt", "Camera"), ("LatLonBox", "LatLonAltBox")
_SINGLE = ("longitude", "latitude", "altitude", "north", "south", "east", "west")
_DEEPEST = 200
Span = tuple[int, int]
_NONE: Span = (-1, -1)


def is_wgs84(system: System | None) -> bool:
    """As nearly as KML's readers can show."""
    return system is not None and system.kind == "geodetic" and system.is_global and not system.prime_meridian


class _Scan:
    """Finds the bytes of every coordinate. Views and boxes are kept apart, since they may lie anywhere on Earth."""

    def __init__(self, data: bytes, beside: Collection[str]) -> None:
        self.data, self._beside, self._open = data, beside, list[tuple[str, int]]()
        self.spans: list[tuple[Span, ...]] = []  # of x, y and z
        self.owners: list[int] = []
        self.paths: list[tuple[int, int, int]] = []
        self.kinds: list[str] = []
        self.names: list[str] = []
        self.views: list[tuple[Span, Span]] = []
        self.boxes: list[tuple[Span, ...]] = []  # west, south, east, north
        self.overlays: dict[int, int] = {}  # the item of each box that holds a picture
        self.left, self.root = Counter[str](), 0
        self._single: dict[str, Span] = {}
        self._text: list[str] = []
        self._parser = parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = self._text.append, self._refuse_doctype
        parser.buffer_text = True
        try:
            parser.Parse(data, True)
        finally:
            del self._parser  # it refers back to this object

    def _refuse_doctype(self, *_: object) -> None:
        raise damaged("KML", "doctype")

    def _inside(self, *names: str) -> bool:
        return any(name in names for name, _ in self._open)

    def _start(self, name: str, _: object) -> None:
        name = name.rpartition(":")[2]
        if len(self._open) > _DEEPEST:
            raise damaged("KML", "nesting")
        if not self._open:
            self.root = self._parser.CurrentByteIndex
        if name in _FEATURES:
            self._begin_item(name)
        elif name in (*_VIEWS, *_BOXES, "Location"):
            self._single = {}
        self._open.append((name, self._parser.CurrentByteIndex))
        self._text.clear()

    def _begin_item(self, kind: str) -> None:
        self.kinds.append(kind)
        self.names.append("")

    def _end(self, _: str) -> None:
        (name, opened), end = self._open.pop(), self._parser.CurrentByteIndex
        parent = self._open[-1][0] if self._open else ""
        if name == "name" and parent in _FEATURES:
            self.names[-1] = " ".join("".join(self._text).split())[:60]
        elif name == "href" and self._inside("NetworkLink"):
            link = "".join(self._text).strip()
            self.left["NetworkLink"] += "://" in link or link.rpartition("/")[2] not in self._beside
        elif name in (*_TUPLES, *_SINGLE) and self._inside("ExtendedData", "description", "Metadata"):
            pass  # the user's own data
        elif name in _TUPLES and "".join(self._text).strip():
            self._add_tuples(name, parent, self.data.index(b">", opened) + 1, end)
        elif name in _SINGLE and (found := re.compile(_NUMBER).search(self.data, self.data.index(b">", opened), end)):
            self._single[name] = found.span()
        elif name in _BOXES and self._single.keys() >= set(_SINGLE[3:]):
            self.boxes.append(tuple(self._single[side] for side in ("west", "south", "east", "north")))
            if parent == "GroundOverlay":
                self.overlays[len(self.boxes) - 1] = len(self.kinds) - 1
        elif name in (*_VIEWS, "Location") and self._single.keys() >= set(_SINGLE[:2]):
            place = self._single["longitude"], self._single["latitude"]
            if name == "Location":
                self._add_points("Model", [(*place, self._single.get("altitude", _NONE))])
            else:
                self.views.append(place)

    def _add_tuples(self, name: str, parent: str, start: int, end: int) -> None:
        text = _MARKUP.sub(lambda found: b" " * len(found[0]), self.data[start:end])
        if _TUPLES[name].sub(b"", text).strip():
            raise damaged("KML", "coordinates", place=self._parser.CurrentLineNumber)
        spans = [
            tuple((start + one.start(at), start + one.end(at)) if one[at] else _NONE for at in (1, 2, 3))
            for one in _TUPLES[name].finditer(text)
        ]
        if parent in ("LineString", "LinearRing"):
            ring = HOLE if self._inside("innerBoundaryIs") else OUTER
            self.paths.append((len(self.spans), len(spans), OPEN if parent == "LineString" else ring))
        self._add_points("Polygon" if self._inside("Polygon") else parent, spans)

    def _add_points(self, kind: str, spans: list[tuple[Span, ...]]) -> None:
        if not self._inside(*_FEATURES):
            self._begin_item(kind)
        elif self.kinds[-1] == "Placemark":
            self.kinds[-1] = "MultiGeometry" if self._inside("MultiGeometry") else kind
        self.spans += spans
        self.owners += [len(self.kinds) - 1] * len(spans)

    def numbers(self, spans: Array) -> Array:
        values = [float(self.data[start:end]) if start >= 0 else np.nan for start, end in spans.reshape(-1, 2).tolist()]
        return np.array(values).reshape(spans.shape[:-1])


def read_kml(name: str, data: bytes, beside: Collection[str] = ()) -> Drawing:
    """`beside` are the names of the files that come with it."""
    try:
        scan = _Scan(data, beside)
    except expat.ExpatError as error:
        raise damaged("KML", "syntax", place=error.lineno) from None
    except GeocoreError:
        raise
    except (LookupError, ValueError):  # an encoding that is not known
        raise damaged("KML", "syntax", place=1) from None
    spans = np.array(scan.spans, dtype=int).reshape(-1, 3, 2)
    written, comment = scan.numbers(spans), _COMMENT.search(data, 0, scan.root)
    points = np.where((written == 0) & [False, False, True], np.nan, written)  # such a point lies on the ground
    declared = [Declaration.named("WGS84/geodetic", implied=True)]
    if comment:
        declared = [Declaration.named(comment[1].decode(errors="replace"))] if comment[1] != b"a local system" else []

    def rewritten(moved: Array, motion: Motion) -> Rewritten:
        others, old, new, left = _views_and_boxes(scan, motion)
        note = b""
        if not is_wgs84(motion.target):
            title = motion.target.name.replace("--", "-") if motion.target else "a local system"
            note = b"<!-- Geocore: the coordinates are in %b, not in WGS 84 -->" % title.encode("ascii", "replace")
        edit = (*(comment.span() if comment else (scan.root, scan.root)), note)
        changed = (
            np.vstack([spans.reshape(-1, 2), others]),
            np.append(written, old),
            np.append(moved[: len(written)], new),
        )
        return Rewritten(lambda: {name: numbers_spliced(data, *changed, digits_for(motion.target), edit)}, left)

    def label(item: int) -> str:
        return scan.names[item] or str(item + 1)

    boxes = np.array(scan.boxes, dtype=int).reshape(-1, 4, 2)[list(scan.overlays)]
    points = np.vstack([points, _middles(scan.numbers(boxes))])
    owners = np.append(scan.owners, np.repeat(list(scan.overlays.values()), 4)).astype(int)
    outlines, notes = gather_paths(scan.paths), [Message("note.overlays")] if scan.overlays else []
    return Drawing(name, "KML", points, owners, scan.kinds, label, outlines, rewritten, +scan.left, declared, notes)


def _middles(boxes: Array) -> Array:
    """Of each box's west, south, east and north side, as points without a height."""
    middles = np.repeat((boxes[:, None, :2] + boxes[:, None, 2:]) / 2, 4, axis=1)
    middles[:, range(4), [0, 1, 0, 1]] = boxes
    return padded(middles.reshape(-1, 2))


def _views_and_boxes(scan: _Scan, motion: Motion) -> tuple[Array, Array, Array, Counter[str]]:
    """Their spans, their old and new numbers, and those with no new ones. A box goes by the middles of its sides."""
    views, boxes = np.array(scan.views, dtype=int).reshape(-1, 2, 2), np.array(scan.boxes, dtype=int).reshape(-1, 4, 2)
    places, sides = scan.numbers(views), scan.numbers(boxes)
    given = np.vstack([padded(places), _middles(sides)])
    moved = motion.move(given)[:, :2]
    new_places, new_sides = moved[: len(places)], moved[len(places) :].reshape(-1, 4, 2)[:, range(4), [0, 1, 0, 1]]
    new_sides[np.isnan(new_sides).any(axis=1)] = np.nan
    left = Counter({"LookAt": int(np.isnan(new_places[:, 0]).sum()), "LatLonBox": int(np.isnan(new_sides[:, 0]).sum())})
    spans = np.vstack([views.reshape(-1, 2), boxes.reshape(-1, 2)])
    return spans, np.append(places, sides), np.append(new_places, new_sides), +left
