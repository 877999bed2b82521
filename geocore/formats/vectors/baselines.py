"""What every reader of GNSS vectors does: collect them with their covariances, and account for each record."""

from collections.abc import Sequence
from math import isnan

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.ellipsoid import near_surface
from geocore.formats.accounts import Account, DamagedError, name_of, number_of
from geocore.formats.questions import Inquiry
from geocore.formats.surveys.survey import Marks, Survey
from geocore.messages import GeocoreError, Message
from geocore.network.model import Builder, is_covariance

_UPPER = [[0, 1, 2], [1, 3, 4], [2, 4, 5]]


def numbers_of(texts: Sequence[str], count: int) -> list[float]:
    values = list(map(number_of, texts))
    if len(values) != count or any(map(isnan, values)):
        raise DamagedError
    return values


def symmetric(upper: Sequence[float]) -> Array:
    """From XX, XY, XZ, YY, YZ and ZZ."""
    return np.array(upper)[_UPPER]


class Baselines:
    def __init__(self, name: str) -> None:
        self.name, self.builder, self.account = name, Builder(), Account()
        self.warnings: list[Message] = []
        self._places: dict[str, tuple[Sequence[float], bool]] = {}

    def add(self, start: str, end: str, values: Sequence[float], covariance: Array | None, line: int) -> None:
        if name_of(start) == name_of(end) or not (covariance is None or is_covariance(covariance)):
            raise DamagedError
        self.builder.add_vector(start.strip(), end.strip(), values, line)
        if covariance is not None:
            self.builder.correlate(covariance)

    def place(self, name: str, geocentric: Sequence[float], held: bool = False) -> None:
        if not near_surface(np.array([geocentric]))[0]:
            raise DamagedError
        self._places.setdefault(name_of(name), (geocentric, held))

    def survey(self, inquiry: Inquiry, may_be_empty: bool = False) -> Survey:
        network, marks = self.builder.network(), tuple[Marks, ...]()
        if not (len(network) or (may_be_empty and self._places)):
            raise GeocoreError("error.no_readings", name=self.name)
        if self._places:
            coordinates, held = (np.array(part) for part in zip(*self._places.values(), strict=True))
            held = np.outer(held, [True] * 3)
            marks = (Marks(list(self._places), coordinates, held, held & False, geocentric=True, yields=True),)
        notes = [Message("note.vector_file", name=self.name, count=len(network) // 3, points=len(self._places))]
        notes += self.account.settle(inquiry)
        return Survey(network, self.name, "", marks, notes=notes, warnings=self.warnings)
