"""The levelling part of GNU Gama's XML input."""

from dataclasses import dataclass, field

import numpy as np

from geocore.arrays import Array
from geocore.formats.instruments.gama_parser import LEVELLING, Attributes, GamaParser, Parameters


@dataclass
class GamaNetwork(Parameters):
    """Lengths are in km, everything else in metres; NaN where the file gives none."""

    starts: list[str] = field(default_factory=list)
    ends: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    rows: list[tuple[float, float, float]] = field(default_factory=list)  # difference, sigma, length
    correlated: list[tuple[int, Array]] = field(default_factory=list)
    heights: dict[str, float] = field(default_factory=dict)
    plan: dict[str, tuple[float, float]] = field(default_factory=dict)
    fixed: set[str] = field(default_factory=set)
    adjusted: list[str] = field(default_factory=list)
    datum_points: list[str] = field(default_factory=list)
    observed: dict[str, float] = field(default_factory=dict)
    covariances: list[Array] = field(default_factory=list)  # of the observed heights, group by group


def read_gama(text: str) -> GamaNetwork:
    reader = _Reader()
    reader.parse(text)
    return reader.network


class _Reader(GamaParser):
    elements, unknown_element = LEVELLING, "error.xml_element"

    def __init__(self) -> None:
        self.network = GamaNetwork()
        super().__init__(self.network)
        self._group, self._first, self._station, self._axes = "", 0, "", "ne"

    def open(self, tag: str, attributes: Attributes) -> None:
        network = self.network
        if tag == "dh":
            network.starts.append(self.name(attributes, "from", self._station))
            network.ends.append(self.name(attributes, "to"))
            network.lines.append(self.parser.CurrentLineNumber)
            sigma, length = self.number(attributes, "stdev", np.nan), self.number(attributes, "dist", np.nan)
            network.rows.append((self.number(attributes, "val"), sigma / 1000, length))
        elif tag == "point":
            self._point(attributes)
        elif tag in ("height-differences", "coordinates", "obs"):
            self._group, self._station, self.matrix = tag, attributes.get("from", ""), None
            self._first = len(network.observed if tag == "coordinates" else network.rows)
        else:
            self._axes = attributes.get("axes-xy", self._axes)

    def _point(self, attributes: Attributes) -> None:
        network, name = self.network, self.name(attributes, "id")
        if self._group == "coordinates":
            if "x" in attributes or "y" in attributes or name in network.observed:
                raise self.error("error.xml_element", name=f"coordinates: {name}")
            network.observed[name] = self.number(attributes, "z")
        elif "z" in attributes:
            network.heights[name] = self.number(attributes, "z")
        if "x" in attributes and "y" in attributes:
            along = dict(zip(self._axes, (self.number(attributes, "x"), self.number(attributes, "y")), strict=False))
            network.plan[name] = along.get("e", -along.get("w", 0)), along.get("n", -along.get("s", 0))
        if "z" in attributes.get("fix", "").lower():
            network.heights[name] = self.number(attributes, "z", network.heights.get(name))
            network.fixed.add(name)
        elif "z" in attributes.get("adj", "").lower():
            network.fixed.discard(name)  # the later declaration holds
            network.adjusted.append(name)
            if "Z" in attributes["adj"]:
                network.datum_points.append(name)

    def close(self, tag: str) -> None:
        network = self.network
        if tag == "cov-mat" and not self._group:
            raise self.error("error.xml_covariance")
        if tag == self._group:
            if tag == "coordinates":
                if self.matrix is None or len(self.matrix) != len(network.observed) - self._first:
                    raise self.error("error.xml_covariance")
                network.covariances.append(self.matrix * 1e-6)
            elif self.matrix is not None:
                if len(self.matrix) != len(network.rows) - self._first:
                    raise self.error("error.xml_covariance")
                network.correlated.append((self._first, self.matrix * 1e-6))
            self._group, self._station = "", ""
