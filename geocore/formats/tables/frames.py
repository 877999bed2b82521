"""What a heading, a title or a cell says about the coordinate system, and whether two such statements agree."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from math import degrees

from geocore.coordinates.catalogue import find_system
from geocore.coordinates.ellipsoid import CLARKE_1866, GRS80, INTERNATIONAL_1924
from geocore.coordinates.projections.base import Projection
from geocore.coordinates.projections.transverse import TransverseMercator
from geocore.coordinates.systems import System
from geocore.messages import GeocoreError

_GAP = r"[ _\-/.:=]{0,3}"
# The pattern in lower case, and the datum. With none, the datum is called as it is written.
_DATUMS = (
    (rf"ed{_GAP}(?:19)?50|ed(?![a-z])|european datum(?: 1950)?|hayford|international{_GAP}1924", "ED50"),
    (rf"itrf{_GAP}(?:19)?96|turef|tutga(?:{_GAP}99a?)?", "TUREF"),
    (rf"(?:itrf|igs|igb|etrf){_GAP}(?:\d{{4}}|\d\d)|itrf", ""),
    (rf"wgs(?:{_GAP}(?:19)?84)?", "WGS84"),
    (rf"etrs(?:{_GAP}(?:19)?89)?", "ETRS89"),
    (rf"grs{_GAP}(?:19)?80", "GRS80"),
    (rf"nad{_GAP}(?:19)?83(?:[ _(]*2011\)?)?", "NAD83"),
    (rf"nad{_GAP}(?:19)?27|clarke{_GAP}1866", "NAD27"),
    (rf"(?:gda|agd|osgb|sad|nzgd|rt|sweref|sirgas|rgf|ggrs|hd|ch|sk){_GAP}\d{{2,4}}|dhdn|pulkovo|s?-?jtsk|bessel", ""),
)
_EARTH_CENTRED = re.compile(r"TUREF|WGS|ITRF|IG[SB]|ETR[SF]|GRS|NAD83|GDA|SIRGAS|SWEREF|RGF|NZGD2")
_ANY_EARTH_CENTRED = ("ITRF", "GRS80")  # these name no single frame
_OF_ELLIPSOID = {GRS80: "GRS80", INTERNATIONAL_1924: "ED50", CLARKE_1866: "NAD27"}
TURKISH_MERIDIANS = frozenset(map(str, range(27, 46, 3)))
_TURKISH = "|".join(sorted(TURKISH_MERIDIANS))
_UTM_SCALE = 0.9996
_STATEMENT = re.compile(
    rf"(?<![a-z])(?:(?P<datum>{'|'.join(pattern for pattern, _ in _DATUMS)})"
    rf"|epsg{_GAP}(?P<epsg>\d{{4,5}})"
    rf"|(?:utm{_GAP}(?:zone|dilim)?|zone){_GAP}(?P<utm>\d\d|\d(?=[ns]\b))(?:[c-x]\b)?"
    rf"|(?P<form>tm|dom|cm|gk|meridyeni?|meridian){_GAP}(?P<meridian>\d\d|(?<=gk)9)(?: ?°)?"
    rf"|(?<![\d.])(?:3 ?(?:°|derece|[-/]) ?(?P<after>{_TURKISH})|(?P<before>{_TURKISH})[-/]3)(?![.,]?\d)"
    rf"|dilim(?:i| no)?{_GAP}(?P<dilim>\d\d)|(?<![\d.])(?P<ordinal>\d\d)\.? ?dilim"
    rf"|(?<![\d.])(?P<width>[36]){_GAP}(?:°|derece(?:lik)?|deg(?:ree)?)"
    r"|(?P<projection>utm|tm|gk|gauss[ -]?kr[ue]+ger)(?![a-z]))(?!\d)"
)


class Agreement(IntEnum):
    """The values are weights, for choosing between two ways of pairing columns with systems."""

    DIFFERS = -3
    UNSURE = -1  # they may mean the same, as WGS84 and ITRF96 often do
    SILENT = 0
    SAME = 2


@dataclass(frozen=True)
class Frame:
    """What is known of a coordinate system. A title may name several datums."""

    name: str = ""  # as the user wrote or chose it
    datums: tuple[str, ...] = ()
    meridian: float | None = None  # degrees
    width: int | None = None  # of the zone in degrees, which implies its scale
    called_utm: bool = False  # in Türkiye also said of 3° zones, so it does not settle the width
    label: str = ""  # other words by which these coordinates go, such as "local"
    projection: Projection | None = None  # where a code or an option gives the whole of it

    def __bool__(self) -> bool:
        return bool(self.datums or self.meridian is not None or self.width or self.called_utm)

    def without_zone(self) -> "Frame":
        return Frame(self.name, self.datums)

    def agreement(self, expected: "Frame") -> Agreement:
        """The worst of what the datums, the meridians and the widths say."""
        found = []
        if self.datums and expected.datums:
            found.append(max(_datum_agreement(one, other) for one in self.datums for other in expected.datums))
        for stated, wanted in ((self.meridian, expected.meridian), (self.width, expected.width)):
            if stated is not None and wanted is not None:
                found.append(Agreement.SAME if abs(stated - wanted) < 1e-6 else Agreement.DIFFERS)
        if self.projection and expected.projection:
            found.append(Agreement.SAME if _same_grid(self.projection, expected.projection) else Agreement.DIFFERS)
        elif expected.projection and expected.meridian is None and (self.meridian is not None or self.called_utm):
            found.append(Agreement.UNSURE)  # the zones of other grids have such numbers too
        if self.called_utm and self.width is None and expected.width:
            found.append(Agreement.SAME if expected.width == 6 else Agreement.UNSURE)
        return min(found, default=Agreement.SILENT)


def _same_grid(one: Projection, other: Projection) -> bool:
    return replace(one, ellipsoid=other.ellipsoid) == other


def _datum_agreement(one: str, other: str) -> Agreement:
    """A heading often has only the beginning of a name such as "NAD83(HARN)" or "Pulkovo 1942"."""
    if other.startswith(one):
        return Agreement.SAME
    if not (_EARTH_CENTRED.match(one) and _EARTH_CENTRED.match(other)):
        return Agreement.DIFFERS
    return Agreement.SAME if one in _ANY_EARTH_CENTRED or other in _ANY_EARTH_CENTRED else Agreement.UNSURE


def frame_of(system: System | None) -> Frame:
    if system is None or system.datum is None:
        return Frame()
    datum = re.sub(r"[\W_]", "", system.datum).upper() or _OF_ELLIPSOID.get(system.ellipsoid)
    frame = Frame(system.name, (datum,) if datum else ())
    if not isinstance(projection := system.projection, TransverseMercator):
        return replace(frame, projection=projection)
    width = {1.0: 3 if system.zoned else None, _UTM_SCALE: 6}.get(projection.scale)
    return replace(frame, projection=projection, meridian=round(degrees(projection.central_meridian), 9), width=width)


def take_frame(text: str) -> tuple[Frame, str]:
    """What a text in lower case and without accents says of a system, and the rest of it."""
    frame, written = Frame(), []
    for found in _STATEMENT.finditer(text):
        frame = _with_statement(frame, found)
        written.append(found[0].upper())
    return replace(frame, name=" ".join(written)), _STATEMENT.sub(" ", text)


def _with_turkish_zone(frame: Frame, number: int) -> Frame:
    """A "dilim" goes by its meridian or by its UTM number, and 36 may be either."""
    if number in (35, 37, 38) or (number == 36 and frame.width == 6):
        return replace(frame, meridian=6 * number - 183, width=6)
    if number == 36 and frame.width is None:
        return frame
    return replace(frame, meridian=3 * number if number < 20 else number)


def _with_statement(frame: Frame, found: re.Match[str]) -> Frame:
    if written := found["datum"]:
        datum = next(name for pattern, name in _DATUMS if re.fullmatch(pattern, written))
        return replace(frame, datums=(*frame.datums, datum or re.sub(r"[\W_]", "", written).upper()))
    if found["epsg"]:
        try:
            return frame_of(find_system(found["epsg"]))
        except GeocoreError:
            return replace(frame, datums=(f"EPSG:{found['epsg']}",))
    if found["utm"]:
        number = int(found["utm"])
        if frame.width == 3 or (frame.datums == ("TUREF",) and number in (27, 30, 33, 39, 42, 45)):
            return replace(frame, meridian=number)  # Türkiye has no UTM zone of such a number
        return replace(frame, meridian=6 * number - 183, width=6)
    if written := found["after"] or found["before"]:
        return replace(frame, meridian=int(written), width=3)
    if written := found["dilim"] or found["ordinal"]:
        return _with_turkish_zone(frame, int(written))
    if found["form"] == "gk":
        return replace(frame, meridian=3 * int(found["meridian"]), width=3)
    if found["form"]:
        return replace(frame, meridian=int(found["meridian"]), width=3 if found["form"] == "tm" else frame.width)
    if found["width"]:
        return replace(frame, width=int(found["width"]))
    return replace(frame, called_utm=frame.called_utm or found["projection"] == "utm")
