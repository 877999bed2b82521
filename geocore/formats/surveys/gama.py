"""A whole network in GNU Gama's XML."""

import re
from dataclasses import replace
from math import nan, pi, sqrt

import numpy as np

from geocore.arrays import Array, any_of, pick
from geocore.coordinates.ellipsoid import looks_geocentric
from geocore.formats.instruments.gama_parser import LEVELLING, Attributes, GamaParser, Parameters
from geocore.formats.numbers import read_number
from geocore.formats.surveys.survey import Marks, Survey
from geocore.messages import GeocoreError, Message
from geocore.network import kinds
from geocore.network.model import XYZ, Builder, Network

GON, CC, SECOND = pi / 200, pi / 2e6, pi / 648_000
# For each element of a sight, its kind and the attribute with its default sigma.
SIGHTS = {
    "direction": (kinds.DIRECTION, "direction-stdev"),
    "angle": (kinds.ANGLE, "angle-stdev"),
    "azimuth": (kinds.AZIMUTH, "azimuth-stdev"),
    "distance": (kinds.DISTANCE, "distance-stdev"),
    "s-distance": (kinds.SLOPE, "distance-stdev"),
    "z-angle": (kinds.ZENITH, "zenith-angle-stdev"),
}
_ELEMENTS = (
    LEVELLING
    | dict.fromkeys(SIGHTS, "from to val stdev from_dh to_dh extern")
    | {
        "direction": "to val stdev from_dh to_dh extern",
        "angle": "from bs fs to rs val stdev from_dh bs_dh fs_dh extern",
    }
    | {"vectors": "", "vec": "from to dx dy dz from_dh to_dh extern"}
)
_CLUSTERS = ("obs", "height-differences", "vectors", "coordinates")
_DIRECTIONS = {"e": (1, 0, 0), "w": (-1, 0, 0), "n": (0, 1, 0), "s": (0, -1, 0)}
_SEXAGESIMAL = re.compile(r"\s*([-+]?)(\d{1,3})-(\d\d?)-(\d\d?(?:\.\d*)?(?:[eE]-\d+)?)\s*", re.ASCII)
_UNDECLARED, _ADJUSTED, _DATUM, _FIXED = range(4)


def read_gama_survey(text: str) -> Survey:
    reader = _Reader()
    reader.parse(text)
    if not len(reader.builder):
        raise GeocoreError("error.no_network")
    return reader.survey()


class _Reader(GamaParser):
    elements, unknown_element = _ELEMENTS, "error.gama_element"

    def __init__(self) -> None:
        super().__init__(Parameters())
        self.builder, self._axes, self._sense = Builder(), "ne", 1
        self._defaults: dict[str, list[float]] = {}
        self._points: dict[str, tuple[list[float], list[int]]] = {}  # x, y and z; and the status of plan and height
        self._in_degrees, self._asks_reductions, self._unweighted = False, False, list[int]()
        self._begin("", {})

    def _begin(self, tag: str, attributes: Attributes) -> None:
        self._cluster, self._station, self._set, self.matrix = tag, attributes.get("from", "").strip(), -1, None
        self._height = self.number(attributes, "from_dh", 0.0)
        self._units: list[float] = []  # of the sigma of each of the cluster's rows
        self._bare: list[int] = []  # lines without a sigma

    def open(self, tag: str, attributes: Attributes) -> None:
        if tag in SIGHTS:
            self._sight(tag, attributes)
        elif tag == "point":
            self._point(attributes)
        elif tag in _CLUSTERS:
            if self._cluster:
                raise self.error("error.gama_element", name=tag)
            self._begin(tag, attributes)
        elif tag == "dh":
            self._height_difference(attributes)
        elif tag == "vec":
            self._vector(attributes)
        elif tag == "network":
            self._conventions(attributes)
        elif tag == "points-observations":
            self._defaults = {name: self._numbers(name, text) for name, text in attributes.items()}
        elif tag == "parameters":
            self._asks_reductions |= "latitude" in attributes or "ellipsoid" in attributes
        elif tag == "cov-mat":
            self._require(tag, *_CLUSTERS)

    def close(self, tag: str) -> None:
        if tag != self._cluster:
            return
        if self.matrix is None and tag in ("obs", "height-differences"):
            self._unweighted += self._bare
        elif self.matrix is None or len(self.matrix) != len(self._units):
            raise self.error("error.xml_covariance")
        else:
            self.builder.correlate(self.matrix * np.outer(self._units, self._units))
        self._cluster = ""

    def _require(self, tag: str, *clusters: str) -> None:
        if self._cluster not in clusters:
            raise self.error("error.gama_element", name=tag)

    def _conventions(self, attributes: Attributes) -> None:
        self._axes, angles = attributes.get("axes-xy", "ne").strip(), attributes.get("angles", "left-handed").strip()
        if not re.fullmatch("[ns][ew]|[ew][ns]", self._axes):
            raise self.error("error.xml_attribute", name="axes-xy")
        if angles not in ("left-handed", "right-handed"):
            raise self.error("error.xml_attribute", name="angles")
        self._sense = 1 if angles == "left-handed" else -1

    def _numbers(self, name: str, text: str) -> list[float]:
        """A distance's sigma is a + b·Dᶜ millimetres, with D in kilometres."""
        values = [read_number(word) for word in text.split()]
        numbers = [value for value in values if value is not None and 0 <= value < 1e6]
        if (
            not 0 < len(numbers) == len(values) <= (3 if name == "distance-stdev" else 1)
            or max(numbers[2:], default=0) > 9
        ):
            raise self.error("error.xml_attribute", name=name)
        return numbers + [0.0, 0.0, 1.0][len(numbers) :]

    def _angle(self, attributes: Attributes) -> tuple[float, float]:
        """In radians, and the unit of its sigma."""
        text = attributes.get("val", "")
        if not ("-" in text[1:] and (found := _SEXAGESIMAL.fullmatch(text))):
            return self.number(attributes, "val") * GON, CC
        degrees, minutes, seconds = map(float, found.groups()[1:])
        if minutes >= 60 or seconds > 60:
            raise self.error("error.xml_attribute", name="val")
        self._in_degrees = True
        return (3600 * degrees + 60 * minutes + seconds) * SECOND * (-1 if found[1] == "-" else 1), SECOND

    def _heights(self, attributes: Attributes) -> tuple[float, float]:
        if "from_dh" not in attributes and "to_dh" not in attributes:
            return self._height, 0.0
        return self.number(attributes, "from_dh", self._height), self.number(attributes, "to_dh", 0.0)

    def _sight(self, tag: str, attributes: Attributes) -> None:
        self._require(tag, "obs")
        (kind, default), line, back = SIGHTS[tag], self.parser.CurrentLineNumber, ""
        value, unit = self._angle(attributes) if kinds.KINDS[kind].angular else (self.number(attributes, "val"), 1e-3)
        if "stdev" in attributes:
            sigma = self.number(attributes, "stdev")
        elif terms := self._defaults.get(default):
            sigma = terms[0] + terms[1] * abs(value / 1000) ** terms[2]
        else:
            sigma = nan
            self._bare.append(line)
        if kind == kinds.ANGLE:  # older files call its two targets "to" and "rs"
            back = self.name(attributes, "bs", attributes.get("to", ""))
            end = self.name(attributes, "fs", attributes.get("rs", ""))
        else:
            end = self.name(attributes, "to")
        if kind == kinds.DIRECTION and self._set < 0:
            self._set = self.builder.new_set()
        if abs(value) > 2 * pi and kinds.KINDS[kind].horizontal:
            value %= 2 * pi
        if kind == kinds.ZENITH and value > pi:
            value, unit = 2 * pi - value, -unit
        start, in_set = self.name(attributes, "from", self._station), self._set if kind == kinds.DIRECTION else -1
        heights = self._heights(attributes)
        self.builder.add(kind, start, end, value, sigma * abs(unit), line, back=back, in_set=in_set, heights=heights)
        self._units.append(unit)

    def _height_difference(self, attributes: Attributes) -> None:
        self._require("dh", "obs", "height-differences")
        line, length = self.parser.CurrentLineNumber, self.number(attributes, "dist", 0.0)
        sigma = self.parameters.sigma_per_km * sqrt(length) if length > 0 else nan
        if "stdev" in attributes:
            sigma = self.number(attributes, "stdev") / 1000
        elif not length:
            self._bare.append(line)
        ends, value = (
            (self.name(attributes, "from", self._station), self.name(attributes, "to")),
            self.number(attributes, "val"),
        )
        self.builder.add(kinds.DH, *ends, value, sigma, line, length=1000 * length or nan)
        self._units.append(1e-3)

    def _vector(self, attributes: Attributes) -> None:
        self._require("vec", "vectors")
        ends, values = (
            (self.name(attributes, "from"), self.name(attributes, "to")),
            [self.number(attributes, f"d{axis}") for axis in "xyz"],
        )
        self.builder.add_vector(*ends, values, self.parser.CurrentLineNumber, self._heights(attributes))
        self._units += [1e-3] * 3

    def _point(self, attributes: Attributes) -> None:
        """A later element changes only what it names."""
        name, line = self.name(attributes, "id"), self.parser.CurrentLineNumber
        coordinates, status = self._points.setdefault(name, ([nan] * 3, [_UNDECLARED] * 2))
        in_plan = "x" in attributes or "y" in attributes
        for at, axis in enumerate("xyz"):
            if in_plan if at < 2 else axis in attributes:
                coordinates[at] = self.number(attributes, axis)
                if self._cluster == "coordinates":
                    self.builder.add(kinds.COORDINATE, name, name, coordinates[at], nan, line, axis=XYZ[at])
                    self._units.append(1e-3)
        for at, letter in enumerate("xz"):
            if letter in attributes.get("fix", "").lower():
                status[at] = _FIXED
            elif letter in attributes.get("adj", "").lower():
                status[at] = _ADJUSTED if letter in attributes["adj"] else _DATUM

    def survey(self) -> Survey:
        names = list(self._points)
        coordinates = np.array([own for own, _ in self._points.values()]).reshape(-1, 3)
        status = np.array([own for _, own in self._points.values()], dtype=int).reshape(-1, 2)[:, [0, 0, 1]]
        axes = np.array([*(_DIRECTIONS[letter] for letter in self._axes), (0, 0, 1)], dtype=float)
        network = self.builder.network(axes, self._sense)
        if (blank := (status == _FIXED) & np.isnan(coordinates)).any():
            raise GeocoreError("error.fixed_blank", names=pick(names, any_of(blank)))
        if geocentric := _is_geocentric(network, coordinates, status):
            kind = np.where(network.has(kinds.COORDINATE), kinds.GEOCENTRIC, network.kind)
            network = replace(network, kind=kind, along=network.along @ axes.T)
        else:
            columns = np.abs(axes).argmax(axis=0)
            coordinates = coordinates[:, columns] * axes.sum(axis=0)
        network, warnings = _declared(network, names, coordinates, status)
        if self._unweighted:
            warnings.append(Message("warning.gama_unweighted", lines=self._unweighted))
        marks = (Marks(names, coordinates, status == _FIXED, status == _DATUM, geocentric),)
        survey = Survey(
            network, "Gama XML", "dms" if self._in_degrees else "gon", marks, axes, self.parameters.a_priori
        )
        survey.warnings.extend(warnings)
        observed = network.observed(np.ones(len(network), dtype=bool))
        adjusted = pick(names, any_of(np.isin(status, (_ADJUSTED, _DATUM))))
        if idle := [name for name in adjusted if name not in network.index or not observed[network.index[name]].any()]:
            survey.warnings.append(Message("warning.never_observed", names=idle))
        if network.heights[network.has(kinds.VECTOR)].any():
            survey.remarks.append(Message("warning.gama_antennas"))
        if self._asks_reductions:
            survey.warnings.append(Message("warning.gama_reductions"))
        return survey


def _is_geocentric(network: Network, coordinates: Array, status: Array) -> bool:
    given = coordinates[np.isfinite(coordinates).any(axis=1)]
    is_whole = (status[:, 0] == status[:, 2]).all() and len(given) and np.isfinite(given).all()
    axes = np.bincount(network.axis, minlength=4)
    return bool(is_whole and not axes[0] and axes[1] == axes[3] and looks_geocentric(given[0]))


def _declared(network: Network, names: list[str], coordinates: Array, status: Array) -> tuple[Network, list[Message]]:
    """As in Gama, an observation counts only if its coordinates are fixed or adjusted.

    A zenith angle can do with a plan that is only given, which is then fixed in `status`.
    """
    index = {name: at for at, name in enumerate(names)}
    places = np.array([index.get(name, -1) for name in network.names])
    declared = np.vstack([status, np.zeros(3)])[places] != _UNDECLARED
    placed = np.append(np.isfinite(coordinates[:, 0]), False)[places]
    lacking, is_zenith = np.zeros(len(network.names), dtype=bool), network.has(kinds.ZENITH)
    kept = np.ones(len(network), dtype=bool)
    for points in (network.start, network.end, network.back):
        usable = declared[points] | np.outer(is_zenith & placed[points], [True, True, False])
        faulty = (network.reach & ~usable).any(axis=1)
        lacking[points[faulty]] = True
        kept &= ~faulty
    status[places[network.observed(kept & is_zenith)[:, 0] & ~declared[:, 0]], :2] = _FIXED
    if kept.all():
        return network, []
    facts = {"names": pick(network.names, lacking), "lines": np.unique(network.line[~kept]).tolist()}
    if not kept.any():
        raise GeocoreError("warning.gama_undeclared", **facts)
    return network.take(kept), [Message("warning.gama_undeclared", **facts)]
