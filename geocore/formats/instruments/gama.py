"""The levelling part of GNU Gama's XML input."""

from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np

from geocore.arrays import Array
from geocore.formats.files import refuse_stray_bytes
from geocore.formats.numbers import read_number
from geocore.levelling.network import MOST_KNOWN
from geocore.messages import GeocoreError

# The elements of a levelling network, with the attributes that Gama allows them.
_ELEMENTS = {
    "gama-local": "version",
    "gama-xml": "version",
    "network": "axes-xy angles epoch",
    "description": "",
    "parameters": "sigma-apr conf-pr tol-abs sigma-act algorithm cov-band language encoding angles angular latitude "
    "ellipsoid update-constrained-coordinates",
    "points-observations": "distance-stdev direction-stdev angle-stdev zenith-angle-stdev azimuth-stdev",
    "point": "id x y z fix adj",
    "obs": "from orientation from_dh",
    "height-differences": "",
    "dh": "from to val stdev dist extern",
    "coordinates": "extern",
    "cov-mat": "dim band",
}


@dataclass
class GamaNetwork:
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
    sigma_per_km: float = 0.010
    a_priori: bool = False
    confidence: float | None = None  # of each single test


def read_gama(text: str) -> GamaNetwork:
    reader = _Reader()
    try:
        reader.parser.Parse(text.lstrip("\ufeff \t\r\n").encode(errors="replace"), True)
    except expat.ExpatError as error:
        raise GeocoreError("error.xml", line=error.lineno) from None
    return reader.network


class _Reader:
    def __init__(self) -> None:
        self.network = GamaNetwork()
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._open, self._close
        self.parser.EntityDeclHandler = self._refuse_entity
        self._group, self._first, self._station, self._axes = "", 0, "", "ne"
        self._matrix: Array | None = None
        self._shape = (0, 0)
        self._text: list[str] = []

    def _error(self, key: str, **facts: object) -> GeocoreError:
        return GeocoreError(key, line=self.parser.CurrentLineNumber, **facts)

    def _refuse_entity(self, *_: object) -> None:
        raise self._error("error.xml_entity")

    def _number(self, attributes: dict[str, str], name: str, default: float | None = None) -> float:
        value = read_number(attributes[name]) if name in attributes else default
        if value is None:
            raise self._error("error.xml_attribute", name=name)
        return value

    def _name(self, attributes: dict[str, str], name: str, default: str = "") -> str:
        if not (value := attributes.get(name, default).strip()):
            raise self._error("error.xml_attribute", name=name)
        return value

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        network = self.network
        self._check(tag, attributes)
        if tag == "dh":
            network.starts.append(self._name(attributes, "from", self._station))
            network.ends.append(self._name(attributes, "to"))
            network.lines.append(self.parser.CurrentLineNumber)
            sigma, length = self._number(attributes, "stdev", np.nan), self._number(attributes, "dist", np.nan)
            network.rows.append((self._number(attributes, "val"), sigma / 1000, length))
        elif tag == "point":
            self._point(attributes)
        elif tag in ("height-differences", "coordinates", "obs"):
            self._group, self._station, self._matrix = tag, attributes.get("from", ""), None
            self._first = len(network.observed if tag == "coordinates" else network.rows)
        elif tag == "cov-mat":
            self._shape, self._text = (int(self._number(attributes, "dim")), int(self._number(attributes, "band"))), []
            self.parser.CharacterDataHandler = self._text.append
        elif tag == "parameters":
            self._parameters(attributes)
        else:
            self._axes = attributes.get("axes-xy", self._axes)

    def _check(self, tag: str, attributes: dict[str, str]) -> None:
        if tag not in _ELEMENTS:
            raise self._error("error.xml_element", name=tag[:40])
        for name, value in attributes.items():
            if name not in _ELEMENTS[tag].split() and not name.startswith(("xmlns", "xsi:")):
                raise self._error("error.xml_unknown_attribute", name=name[:40], element=tag)
            if name in ("fix", "adj") and not set(value.strip()) <= set("xyzXYZ"):
                raise self._error("error.xml_attribute", name=name)
            refuse_stray_bytes([(self.parser.CurrentLineNumber, value)])

    def _parameters(self, attributes: dict[str, str]) -> None:
        """A second element changes only what it names."""
        network = self.network
        if "sigma-apr" in attributes:
            network.sigma_per_km = self._number(attributes, "sigma-apr") / 1000
        if "conf-pr" in attributes:
            network.confidence = self._number(attributes, "conf-pr")
            if not 0.5 <= network.confidence <= 0.999_999_999:
                raise self._error("error.xml_attribute", name="conf-pr")
        if (actual := attributes.get("sigma-act")) is not None:
            if actual.strip() not in ("apriori", "aposteriori"):
                raise self._error("error.xml_attribute", name="sigma-act")
            network.a_priori = actual.strip() == "apriori"

    def _point(self, attributes: dict[str, str]) -> None:
        network, name = self.network, self._name(attributes, "id")
        if self._group == "coordinates":
            if "x" in attributes or "y" in attributes or name in network.observed:
                raise self._error("error.xml_element", name=f"coordinates: {name}")
            network.observed[name] = self._number(attributes, "z")
        elif "z" in attributes:
            network.heights[name] = self._number(attributes, "z")
        if "x" in attributes and "y" in attributes:
            along = dict(zip(self._axes, (self._number(attributes, "x"), self._number(attributes, "y")), strict=False))
            network.plan[name] = along.get("e", -along.get("w", 0)), along.get("n", -along.get("s", 0))
        if "z" in attributes.get("fix", "").lower():
            network.heights[name] = self._number(attributes, "z", network.heights.get(name))
            network.fixed.add(name)
        elif "z" in attributes.get("adj", "").lower():
            network.fixed.discard(name)  # the later declaration holds
            network.adjusted.append(name)
            if "Z" in attributes["adj"]:
                network.datum_points.append(name)

    def _close(self, tag: str) -> None:
        network = self.network
        if tag == "cov-mat":
            self.parser.CharacterDataHandler = None
            self._matrix = self._band_matrix()
        elif tag == self._group:
            if tag == "coordinates":
                if self._matrix is None or len(self._matrix) != len(network.observed) - self._first:
                    raise self._error("error.xml_covariance")
                network.covariances.append(self._matrix)
            elif self._matrix is not None:
                if len(self._matrix) != len(network.rows) - self._first:
                    raise self._error("error.xml_covariance")
                network.correlated.append((self._first, self._matrix))
            self._group, self._station = "", ""

    def _band_matrix(self) -> Array:
        """The upper band, row by row, in mm²."""
        size, band = self._shape
        if size > MOST_KNOWN:
            raise GeocoreError("error.too_many_points", found=size, limit=MOST_KNOWN)
        values = [read_number(word) for word in "".join(self._text).split()]
        rows, columns = np.triu_indices(max(size, 0))
        inside = columns - rows <= min(band, size)
        if not self._group or size < 1 or None in values or len(values) != inside.sum():
            raise self._error("error.xml_covariance")
        matrix = np.zeros((size, size))
        matrix[rows[inside], columns[inside]] = matrix[columns[inside], rows[inside]] = np.array(values) * 1e-6
        return matrix
