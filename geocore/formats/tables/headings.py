"""What a column heading means, in English or Turkish."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import pi

# Headings with their spaces, punctuation, case and accents removed.
_NAMES = {
    "id": "id name point pointid pointname pointno pointnumber pt ptid ptno pid station stationid stationname site "
    "benchmark bm label nn nno nokta noktano noktaadi noktaismi noktanumarasi noktaid ad adi isim istasyon "
    "istasyonadi roper roperno",
    "number": "no nr number num numara",
    "from": "from start frompoint startpoint fromid fromstation baslangic baslangicnoktasi bn nereden ilknokta "
    "durulan durulannokta gerinokta nokta1 point1",
    "to": "to end topoint endpoint toid tostation bitis bitisnoktasi sn nereye sonnokta "
    "bakilan bakilannokta ilerinokta nokta2 point2",
    "east": "east easting eastings e saga sagadeger dogu",
    "north": "north northing northings yukari yukarideger kuzey",
    "n": "n",
    "x": "x",
    "y": "y",
    "z": "z",
    "up": "up u",
    "lat": "lat latitude enlem phi φ ϕ",
    "lon": "lon long lng longitude boylam lambda λ",
    "h": "h",
    "height": "height ht elevation elev altitude level rl kot kotu yukseklik yuk knownheight",
    "ellipsoidal": "ellipsoidal ellipsoidalheight ellipsoidheight ellheight ellh hell hellipsoidal elip elipyuk "
    "elipsoit elipsoid elipsoidal elipsoityuksekligi elipsoidyuksekligi elipsoidalyukseklik elipsoitkotu",
    "orthometric": "orthometric orthometricheight ortho orthoheight hortho horthometric ortometrik ortometrikyuk "
    "ortometrikyukseklik ortometrikkot ortyuk",
    "geoid": "geoid geoidheight undulation geoidundulation separation jeoit jeoid jeoityuksekligi jeoidyuksekligi "
    "jeoityuk ondulasyon jeoitondulasyonu",
    "dh": "dh deltah δh heightdifference heightdiff yukseklikfarki kotfarki "
    "forward dhforward forwarddh gidis dhgidis gidisdh",
    "dh_back": "return backward dhback dhbackward dhreturn backdh donus dhdonus donusdh",
    "difference": "difference diff fark",
    "length": "length len s l d dist distance slopedistance uzunluk mesafe egikmesafe hatuzunlugu",
    "setups": "setups setup stations kurulum kurulumsayisi aletkurma aletkurmasayisi istasyonsayisi",
    "weight": "weight w p agirlik",
    "epoch": "epoch t t0 date year epok epoku epogu tarih tarihi",
    "quake": "quake earthquake quakedate quakeepoch earthquakedate deprem depremtarihi",
    "azimuth": "azimuth az bearing azimut semt",
    "zenith": "zenith zenithangle zenit basucu basucuacisi",
    "radius": "radius r rho ρ yaricap",
}
_SIGMA = (
    *("sigma", "σ", "sd", "std", "stdev", "stddev", "standarddeviation", "rms", "error", "accuracy"),
    *("koh", "ortalamahata", "standartsapma", "hata"),
)
_AXES = {"x": "x", "y": "y", "z": "z", "east": "e east saga", "north": "n north yukari", "up": "u up h height"}
_SIDES = dict.fromkeys(["src", "source", "from", "old", "kaynak", "eski", "1"], "src") | dict.fromkeys(
    ["dst", "dest", "target", "tgt", "to", "new", "hedef", "yeni", "2"], "dst"
)
_PER_YEAR = frozenset(["per", "yr", "year", "y", "a", "yil"])
UNITS = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "km": 1e3, "ft": 0.3048, "deg": pi / 180, "gon": pi / 200, "rad": 1.0}
_UNIT_WORDS = {unit: unit for unit in UNITS} | {
    word: unit
    for unit, words in {
        "m": "metre metres meter meters",
        "mm": "millimetres millimeters milimetre",
        "km": "kilometres kilometers kilometre",
        "ft": "feet",
        "deg": "degree degrees derece dms dd",
        "gon": "grad grads",
        "rad": "radian radians radyan",
    }.items()
    for word in words.split()
}
# Only these can carry the name of a datum or the like beside them, as in "Y ITRF96".
_QUALIFIABLE = frozenset(
    ["east", "north", "n", "x", "y", "z", "lat", "lon", "h", "height", "ellipsoidal", "orthometric", "epoch"]
)
# With one of these words, a height or an error is not that of the point or line.
_FOREIGN = re.compile(r"anten|instrument|alet|jalon|prism|prizma|refle[ck]t|kapanma|closure|toleran|sinir|limit")


def _vocabulary() -> dict[str, str]:
    words = {word: name for name, listed in _NAMES.items() for word in listed.split()} | dict.fromkeys(_SIGMA, "sigma")
    for axis, spellings in _AXES.items():
        letter = axis[0]
        for word in spellings.split():
            words |= {sigma + word: f"sigma_{axis}" for sigma in (*_SIGMA, "s", "m") if sigma + word != "sn"}
            words |= {word + sigma: f"sigma_{axis}" for sigma in _SIGMA}
            words |= {f"{prefix}{word}": f"v{letter}" for prefix in ("v", "vel", "velocity", "hiz")}
            words |= {f"{word}{suffix}": f"v{letter}" for suffix in ("velocity", "hizi")}
        words |= {f"{sigma}v{letter}": f"sigma_v{letter}" for sigma in ("sigma", "σ", "s", "m")}
        words |= {f"v{letter}{suffix}": f"v{letter}_after" for suffix in ("2", "after", "post", "sonra")}
        words[f"d{letter}"] = f"d{letter}"
    return words | {first + second: "sigma" for first, second in product(_SIGMA, ("dh", "δh"))}


_VOCABULARY = _vocabulary()


@dataclass(frozen=True)
class Heading:
    quantity: str | None = None
    unit: str | None = None
    side: str | None = None  # "src" or "dst"
    qualifier: str = ""  # other words, such as a datum's name
    by_case: bool = False  # h or H, told apart by nothing else


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text.replace("ı", "i").replace("°", " deg ").replace("∆", "δ")).lower()
    return re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", plain))


def _unit(words: list[str]) -> str | None:
    return _UNIT_WORDS.get(words[0]) if words and _PER_YEAR.issuperset(words[1:]) else None


def unit_of(cell: str) -> str | None:
    """The unit that a cell holds if it holds nothing else, as in "(m)" or "mm/yr"."""
    return _unit(_words(cell))


def side_of(cell: str) -> str | None:
    """The side, "src" or "dst", that a word of the cell names."""
    return next((_SIDES[word] for word in _words(cell) if word in _SIDES), None)


@lru_cache(maxsize=1024)
def read_heading(cell: str) -> Heading:
    cell = cell[:200]
    brackets = re.findall(r"[(\[]([^()\[\]]*)[)\]]", cell)
    words = _words(re.sub(r"[(\[][^()\[\]]*[)\]]", " ", cell))
    unit = next(filter(None, map(unit_of, brackets)), None)
    hints = ["".join(_words(text)) for text in brackets if not unit_of(text)]
    for cut in range(1, len(words)):
        if "".join(words) not in _VOCABULARY and (suffix := _unit(words[cut:])):
            words, unit = words[:cut], suffix
            break
    if _FOREIGN.search(" ".join(words)) and "".join(words) not in _VOCABULARY:
        return Heading()
    if words == ["km"]:
        return Heading("length", "km")

    quantity, rest = _VOCABULARY.get("".join(words)), list[str]()
    if quantity is None:
        quantity, rest = _among([part for word in words for part in _parts(word)])
    for hint in hints:
        told = _VOCABULARY.get(hint)
        if (quantity in ("x", "y", "n") and told in ("east", "north", "geoid")) or (
            quantity in ("h", "height") and told in ("h", "ellipsoidal", "orthometric")
        ):
            quantity = told
        elif told is None or hint in _SIDES:
            rest.append(hint)
    by_case = quantity == "h"
    if by_case:
        quantity = "ellipsoidal" if re.search(r"(?<![a-zA-Z])h(?![a-zA-Z])", cell) else "orthometric"
    side = next((_SIDES[word] for word in rest if word in _SIDES), None)
    return Heading(quantity, unit, side, " ".join(rest), by_case)


def _parts(word: str) -> list[str]:
    """Split "x1" and "srcx" into their two words."""
    joined = re.fullmatch(r"(\D+)([12])", word) or re.fullmatch(r"(src|dst|source|target)(.+)", word)
    return list(joined.groups()) if joined and word not in _VOCABULARY else [word]


def _among(words: list[str]) -> tuple[str | None, list[str]]:
    """The longest known phrase among other words, and those words."""
    for size in range(min(len(words), 3), 0, -1):
        found = [(_VOCABULARY.get("".join(words[at : at + size])), at) for at in range(len(words) - size + 1)]
        # In "Y sağa" the word says more than the letter.
        for quantity, at in sorted(found, key=lambda pair: pair[0] in ("x", "y", "z", "n", "h")):
            if quantity in _QUALIFIABLE or (quantity or "").startswith("sigma"):
                rest = words[:at] + words[at + size :]
                return quantity, [word for word in rest if word in _SIDES or word not in ("x", "y", "h", "n")]
    return None, []
