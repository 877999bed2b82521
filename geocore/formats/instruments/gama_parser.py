"""What every reader of GNU Gama's XML does: walk the elements, check their attributes, and read the parameters."""

from collections.abc import Mapping
from dataclasses import dataclass
from xml.parsers import expat

import numpy as np

from geocore.arrays import Array, chunks
from geocore.formats.files import refuse_stray_bytes
from geocore.formats.numbers import read_number
from geocore.levelling.network import MOST_KNOWN
from geocore.messages import GeocoreError

Attributes = dict[str, str]

# The elements of a levelling network, with the attributes that Gama allows them.
LEVELLING = {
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
class Parameters:
    sigma_per_km: float = 0.010
    a_priori: bool = False
    confidence: float | None = None  # of each single test


class GamaParser:
    """A subclass takes each element in `open` and `close`. `matrix` is the latest <cov-mat>, in the file's units."""

    elements: Mapping[str, str]
    unknown_element: str  # the key of the error

    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.matrix: Array | None = None
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._open, self._close
        self.parser.EntityDeclHandler = self._refuse_entity
        self._allowed = {tag: frozenset(names.split()) for tag, names in self.elements.items()}
        self._shape, self._text, self._has_strays = (0, 0), list[str](), False

    def open(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def close(self, tag: str) -> None:
        raise NotImplementedError

    def parse(self, text: str) -> None:
        self._has_strays = "\ufffd" in text
        try:
            text = text.lstrip("\ufeff \t\r\n")
            for part in chunks(len(text), 1_000_000):
                self.parser.Parse(text[part].encode(errors="replace"))
            self.parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise GeocoreError("error.xml", line=error.lineno) from None
        # Through its handlers the parser would keep all that was read in memory.
        self.parser.StartElementHandler = self.parser.EndElementHandler = self.parser.EntityDeclHandler = None

    def error(self, key: str, **facts: object) -> GeocoreError:
        return GeocoreError(key, line=self.parser.CurrentLineNumber, **facts)

    def number(self, attributes: Attributes, name: str, default: float | None = None) -> float:
        value = read_number(attributes[name]) if name in attributes else default
        if value is None:
            raise self.error("error.xml_attribute", name=name)
        return value

    def name(self, attributes: Attributes, name: str, default: str = "") -> str:
        if not (value := attributes.get(name, default).strip()):
            raise self.error("error.xml_attribute", name=name)
        return value

    def _refuse_entity(self, *_: object) -> None:
        raise self.error("error.xml_entity")

    def _open(self, tag: str, attributes: Attributes) -> None:
        if tag not in self._allowed:
            raise self.error(self.unknown_element, name=tag[:40])
        if self._has_strays or tag == "point" or not self._allowed[tag].issuperset(attributes):
            self._check(tag, attributes)
        if tag == "cov-mat":
            self._shape, self._text = (int(self.number(attributes, "dim")), int(self.number(attributes, "band"))), []
            self.parser.CharacterDataHandler = self._text.append
        elif tag == "parameters":
            self._parameters(attributes)
        self.open(tag, attributes)

    def _close(self, tag: str) -> None:
        if tag == "cov-mat":
            self.parser.CharacterDataHandler = None
            self.matrix = self._band_matrix()
        self.close(tag)

    def _check(self, tag: str, attributes: Attributes) -> None:
        for name, value in attributes.items():
            if name not in self._allowed[tag] and not name.startswith(("xmlns", "xsi:")):
                raise self.error("error.xml_unknown_attribute", name=name[:40], element=tag)
            if name in ("fix", "adj") and not set(value.strip()) <= set("xyzXYZ"):
                raise self.error("error.xml_attribute", name=name)
            if self._has_strays:
                refuse_stray_bytes([(self.parser.CurrentLineNumber, value)])

    def _parameters(self, attributes: Attributes) -> None:
        """A second element changes only what it names."""
        parameters = self.parameters
        if "sigma-apr" in attributes:
            parameters.sigma_per_km = self.number(attributes, "sigma-apr") / 1000
        if "conf-pr" in attributes:
            parameters.confidence = self.number(attributes, "conf-pr")
            if not 0.5 <= parameters.confidence <= 0.999_999_999:
                raise self.error("error.xml_attribute", name="conf-pr")
        if (actual := attributes.get("sigma-act")) is not None:
            if actual.strip() not in ("apriori", "aposteriori"):
                raise self.error("error.xml_attribute", name="sigma-act")
            parameters.a_priori = actual.strip() == "apriori"

    def _band_matrix(self) -> Array:
        """The upper band, row by row."""
        size, band = self._shape
        if size > MOST_KNOWN:
            raise GeocoreError("error.too_many_points", found=size, limit=MOST_KNOWN)
        values = [read_number(word) for word in "".join(self._text).split()]
        rows, columns = np.triu_indices(max(size, 0))
        inside = columns - rows <= min(band, size)
        if size < 1 or None in values or len(values) != inside.sum():
            raise self.error("error.xml_covariance")
        matrix = np.zeros((size, size))
        matrix[rows[inside], columns[inside]] = matrix[columns[inside], rows[inside]] = np.array(values)
        return matrix
