"""The formats that are recognised by their content. Any other text is a plain table."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from geocore.formats.files import not_read
from geocore.formats.instruments import bernese, gamit
from geocore.formats.instruments.qgis import read_qgis
from geocore.formats.instruments.ssc import read_ssc
from geocore.formats.questions import Inquiry
from geocore.formats.tables.layout import Layout
from geocore.formats.tables.reader import split_table
from geocore.formats.tables.sheet import Sheet
from geocore.messages import GeocoreError, Message

if TYPE_CHECKING:
    from geocore.formats.instruments.fieldbook import Fieldbook
    from geocore.formats.instruments.gama import GamaNetwork

_HEAD = 20_000  # characters in which a format must show itself


@dataclass(frozen=True)
class Format:
    """One that has no reader is refused by its name."""

    name: str
    signature: str  # a pattern; ^ is the start of any line
    levelling: Callable[[str, Inquiry], "Fieldbook | GamaNetwork"] | None = None
    sheet: Callable[[str], Sheet] | None = None
    only_for: str = ""  # a role that the input must have, where the signature alone could mislead
    for_networks: bool = False  # its reader is in `formats.observations`

    def refusal(self) -> GeocoreError:
        """Where a table is wanted."""
        if self.levelling or self.for_networks:
            return GeocoreError("error.level_file" if self.levelling else "error.network_file", name=self.name)
        return not_read(self.name)


def _read_gsi(text: str, inquiry: Inquiry) -> "Fieldbook":
    from geocore.formats.instruments.gsi import read_gsi

    return read_gsi(text, inquiry)


def _read_m5(text: str, inquiry: Inquiry) -> "Fieldbook":
    from geocore.formats.instruments.m5 import read_m5

    return read_m5(text, inquiry)


def _read_rec500(text: str, inquiry: Inquiry) -> "Fieldbook":
    from geocore.formats.instruments.rec500 import read_rec500

    return read_rec500(text, inquiry)


def _read_gama(text: str, _: Inquiry) -> "GamaNetwork":
    from geocore.formats.instruments.gama import read_gama

    return read_gama(text)


_GSI = r"\A(?:.*\n){0,3}?\*?(?:11|41)[\d.]{4}[+-][^\s,;]{8}"
_ANGLES_AND_NO_READINGS = r"(?=[\s\S]*? (?:21|22|31|81|84)\.[\d.]{3}[+-])(?![\s\S]* 33[1-6][\d.]{3}[+-])"
_XML = r"\A\s*(?:<[?!][^>]*>\s*)*<(?:\w+:)?"
_COMMENTS = r"\A(?:[ \t]*(?:[*#].*)?\n)*"
_NO_HEADER = r"\A(?:[ \t]*(?:#(?!.*(?i:\blat)).*)?\n)*"  # comments, but none that names the columns

# The first that matches counts.
FORMATS = (
    Format("Leica GSI (total station)", _GSI + _ANGLES_AND_NO_READINGS, for_networks=True),
    Format("Leica GSI", _GSI, _read_gsi),
    Format("Trimble M5 (total station)", r"^For[ _]M5\|.*\|(?:Hz|V1|SD|Y|X) "),
    Format("DiNi M5", r"^\s*For[ _]M5\|", _read_m5),
    Format("DiNi REC 500", r"^ *\d{1,4} .{27} +(?:R[bfz]?|L[rvz]?) +-?\d+\.\d+ +(?:HD|E) ", _read_rec500),
    Format("KML", _XML + "kml"),
    Format("GPX", _XML + "gpx"),
    Format("LandXML", _XML + "LandXML"),
    Format("Trimble JobXML", _XML + "JOBFile", for_networks=True),
    Format("Gama XML", r"\A\s*<(?:\?xml|gama|!)", _read_gama),
    Format("SSC", r"^\s*(\d{5}[A-Z]\d{3})\s.*\d\.\d.*\n\s*\1\s", sheet=read_ssc),
    Format("Bernese CRD/VEL", bernese.COLUMNS.pattern, sheet=bernese.read_bernese),
    Format("GAMIT/GLOBK", rf"(?:{_COMMENTS}|E & N Rate[\s\S]*?^){gamit.GLOBK_ROW.pattern}$", sheet=gamit.read_globk),
    Format("GMT psvelo", rf"{_NO_HEADER}{gamit.PSVELO_ROW.pattern}$", sheet=gamit.read_psvelo, only_for="ve"),
    Format("QGIS", r"^mapX[,\t]mapY[,\t](?:source|pixel)X", sheet=read_qgis),
    Format("STAR*NET", r"^[LV][ \t]+[^\s-]+-[^\s-]+[ \t]+-?\d*\.\d|^[DM][ \t]+[^\s-]+(?:-[^\s-]+){1,2}[ \t]+\d"),
    Format("SINEX", r"\A%=SNX"),
    Format("RINEX", r"RINEX VERSION / TYPE"),
    Format("NMEA", r"^\$G[A-Z](?:GGA|RMC),"),
    Format("RTKLIB", r"\A% program\s+:"),
    Format("DXF", r"^\s*0\s*\n\s*SECTION\s*\n\s*2\s*\n"),
    Format("GeoJSON", r'\A\s*\{[\s\S]*"type"\s*:\s*"Feature'),
    Format("Carlson/TDS RW5", r"^(?:--)?(?:JB,NM|MO,AD\d)", for_networks=True),
    Format("Sokkia SDR", r"^\W?00..SDR", for_networks=True),
    Format("Nikon RAW", r"^CO,(?:Nikon RAW|Dist(?: Units)?:)", for_networks=True),
    Format("Topcon GTS-7", r"^UNITS[ \t]+[MF],[DG]", for_networks=True),
    Format("Trimble TDEF", r"^\[General\]\s+Source=", for_networks=True),
    Format("Trimble DC", r"\A00NMSC V"),
    Format("Leica SKI-ASCII", r"^@%Unit:", for_networks=True),
    Format("Leica IDEX", r"\AHEADER\s+VERSION"),
    Format("DynAdjust DNA", r"\A!#=DNA", for_networks=True),
)


def recognise(text: str, layout: Layout | None = None) -> Format | None:
    head = text[:_HEAD].replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
    roles = layout.roles if layout else ()
    if '"geocore-project"' in head:  # it may hold a file of any format
        return None
    suitable = (one for one in FORMATS if not one.only_for or one.only_for in roles)
    return next((one for one in suitable if re.search(one.signature, head, re.MULTILINE)), None)


def sheet_for(text: str, layout: Layout, columns: int | None = None) -> Sheet:
    """The cells of an input that must be a table.

    A user who has assigned so many `columns` that only the plain table has means that one.
    """
    if found := recognise(text, layout):
        sheet = found.sheet(text) if found.sheet else None
        if sheet and columns in (None, len(sheet.columns)):
            sheet.notes.insert(0, Message("note.format", name=found.name))
            return sheet
        if columns is None:
            raise found.refusal()
    return split_table(text, layout)
