"""What the heading of a column of observations means, in English or Turkish.

A heading is understood whole or not at all. Patterns are in lower case, without accents and without blanks.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from geocore.formats.tables.headings import plain, unit_of

_DISTANCE = "(?:distances?|dist|mesafe(?:si|ler)?|uzaklik|uzunluk|length|kenar(?:lar)?)"
_ANGLE, _HEIGHT = "(?:angles?|aci(?:si|lar)?)", "(?:height|ht|h|yuksekligi|yukseklik|yuks?|boyu)"
# Some meanings are settled by the other columns: "at", "point", "circle", "span", "sd" and "vertical".
_MEANINGS = {
    "at": "at|station|stn|sta|standpoint|occupied|istasyon|durulan|dn",
    "from": "from|start|base|baslangic|nereden|noktadan",
    "to": "to|target|tgt|sighted|end|rover|foresight|fore|fs|hedef|bakilan|bn|bitis|nereye|noktaya|ileri",
    "backsight": "backsight|back|bs|geri",
    "direction": "(?:horizontal|hz|yatay)?(?:directions?|dir|dogrultu(?:su|lar)?)",
    "circle": f"hz|ha|har|(?:horizontal|horiz|hz|h|yatay)(?:{_ANGLE}|circle|daire)",
    "angle": f"(?:kirilma|poligon|included|turned)?{_ANGLE}|kirilma|beta|β",
    "azimuth": f"(?:grid)?(?:azimuth|az|bearing|azimut|semt|aciklik){_ANGLE}?",
    "distance": f"hd|ym|kenar(?:lar)?|kenaruzunlugu|(?:horizontal|horiz|hor|hz|h|yatay){_DISTANCE}",
    "slope": f"em|(?:slope|slant|spatial|egik){_DISTANCE}?|s{_DISTANCE}",
    "span": f"{_DISTANCE}|s|d",
    "length": "(?:line|section|hat|gecki)(?:length|uzunlugu|boyu)|l",
    "sd": "sd",
    "zenith": f"(?:zenith|zenit|zen|basucu){_ANGLE}?|za|z{_ANGLE}?",
    "vertical": f"va|vz|v{_ANGLE}?|(?:vertical|vert|dusey)(?:{_ANGLE}|circle|daire)?",
    "dh": "dh|δh|deltah|(?:height|elevation|level)diff(?:erence)?|(?:yukseklik|kot)farki",
    "instrument_height": f"hi|ih|i|ay|(?:instrument|instr?|alet){_HEIGHT}|{_HEIGHT}(?:of)?instrument",
    "target_height": f"ht|th|hr|t|ry|(?:target|reflector|prism|rod|pole|reflektor|prizma|hedef|isaret){_HEIGHT}",
    "set": "set|round|series|seri|silsile|setup",
    "face": "face|durum|durumu",
    "kind": "kind|type|obs|observation|tur|turu|tip|tipi|cins|cinsi",
    "value": "value|val|measured|observed|measurement|deger|degeri|olcu",
    "unit": "units?|birim|birimi",
    "code": "code|kod|kodu",
    "idle": "description|desc|remarks?|notes?|comments?|aciklama|date|time|tarih|saat|sira|session|oturum",
    **{f"vector_{axis}": f"(?:d|δ|delta){axis}" for axis in "xyz"},
    **{
        f"cov_{a}{b}": f"(?:c|cov|covariance|k|kov|vcv)?(?:{a}{b}|{b}{a})"
        for a, b in ("xx", "xy", "xz", "yy", "yz", "zz")
    },
    **{f"corr_{a}{b}": f"(?:r|ρ|rho|corr?|correlation|korelasyon)(?:{a}{b}|{b}{a})" for a, b in ("xy", "xz", "yz")},
}
_FILLERS = frozenset(
    [
        "point",
        "pt",
        "nokta",
        "noktasi",
        "no",
        "nr",
        "number",
        "name",
        "id",
        "ad",
        "adi",
        "nn",
        "of",
        "the",
        "reading",
        "okumasi",
        "olcu",
        "olculen",
    ]
)
_SIGMA = (
    "(?:sigma|σ|stdev|stddev|std|sd|standarddeviation|rms|koh|ortalamahata(?:si)?|standartsapma(?:si)?|hata(?:si)?|m|s)"
)
_OWNERS = ("direction", "circle", "angle", "azimuth", "distance", "slope", "span", "sd", "zenith", "vertical", "dh")
_FACES = {"(?:ii|2)durum|face(?:ii|2|right)|fr|f2": "_second", "(?:i|1)durum|face(?:i|1|left)|fl|f1": ""}
_FINE = {"cc": "cc", "mgon": "mgon", "mgrad": "mgon", '"': "sec", "″": "sec", "''": "sec", "”": "sec", "g": "gon"}
_FINE |= {"m2": "m2", "mm2": "mm2", "cm2": "cm2", "°": "deg"}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Heading:
    meaning: str  # empty if it is not understood
    units: tuple[str, ...] = ()  # several, over a column that holds both angles and lengths


def read_unit(text: str) -> str | None:
    unit = _FINE.get(text.strip()) or _FINE.get(plain(text).strip("()[] ")) or unit_of(text)
    return None if unit == "strange" else unit


def _in_one_face(joined: str) -> str:
    """As in "Hz FR" and "II. Durum", where the two faces stand side by side."""
    for pattern, ending in _FACES.items():
        if found := re.fullmatch(f"(.*?)(?:{pattern})", joined) or re.fullmatch(f"(?:{pattern})(.*)", joined):
            for name, role in (
                ("direction", "direction"),
                ("circle", "direction"),
                ("zenith", "zenith"),
                ("vertical", "zenith"),
            ):
                if re.fullmatch(_MEANINGS[name], found[1] or "direction"):
                    return role + ending
    return ""


def _meaning(words: list[str]) -> str:
    for joined in ("".join(words), "".join(word for word in words if word not in _FILLERS)):
        if found := next((name for name, pattern in _MEANINGS.items() if re.fullmatch(pattern, joined)), ""):
            return found
        if faced := _in_one_face(joined):
            return faced
        if re.fullmatch(_SIGMA, joined):
            return "sigma"
        for pattern in (f"{_SIGMA}(.+)", f"(.+?){_SIGMA}"):
            if rest := re.fullmatch(pattern, joined):
                if re.fullmatch("[dδ]?[xyz]", rest[1]) and rest[1] != "z":
                    return f"sigma_{rest[1][-1]}"
                if owner := next((name for name in _OWNERS if re.fullmatch(_MEANINGS[name], rest[1])), ""):
                    return "sigma_z" if rest[1] == "z" else f"sigma_{owner}"
    return "point" if words and set(words) <= _FILLERS else ""


@lru_cache(maxsize=1024)
def read_heading(cell: str) -> Heading:
    cell = cell[:100]
    inside = [part for found in _BRACKETS.findall(cell) for part in re.split(r"[,;/|]", found)]
    words = re.findall(r"[^\W_]+|[°\"]", plain(_BRACKETS.sub(" ", cell).replace("″", '"').replace("±", " sigma ")))
    if len(words) > 1 and read_unit(words[-1]):
        inside.append(words.pop())
    units = [read_unit(text) for text in inside]
    return Heading(_meaning(words) if all(units) else "", tuple(filter(None, units)))
