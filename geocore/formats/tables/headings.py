"""What a column heading means. Every word of it is understood, or is listed as unknown."""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache

from geocore.formats.tables import vocabulary
from geocore.formats.tables.frames import Agreement, Frame, take_frame

_UNIT = "unit:"  # before the tag of a unit
_PACKED = (
    (r"[dg]{1,3}[.,](?:mm|dd)ss+", "packed"),
    (r"d{2,3}mmss(?:[.,]s+)?", "dddmmss"),
    (r"d{2,3}mm[.,]m+", "dddmm"),
    (r"d{1,3}[.,]mm+", "ddd.mm"),
    (r"d{1,3}[ :°-]+mm[ :'′-]+ss(?:[.,]s+)?|d[ :°-]+m[ :'′-]+s", "dms"),
    (r"d{1,3}[.,]dd+", "deg"),
)
_PER_YEAR = re.compile(r"(?<![a-z])([mc]?m)(?:(?: ?/ ?|[ _]per[ _]|_)(?:y|a)|[ /_]*(?:per[ _])?(?:yr|year|yil))\b")
_COVERAGE = re.compile(r"(?<![\w.])([123])[ -]?(?:sigma|σ|sd?\b|drms)|(68|90|95|99) ?%|% ?(68|90|95|99)")
_SIGMAS = {"1": 1.0, "2": 2.0, "3": 3.0, "68": 1.0, "90": 1.645, "95": 1.96, "99": 2.576}
_GEOID_MODEL = re.compile(r"(?<![a-z])(?:egm|th?g|osgm|eigen|xgm|cgg|(?:aus)?geoid)[ _-]?\d{2,4}[a-z]?(?![a-z\d])")
_RUN_TOGETHER = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?i:(?<=\b[xyzenh])(?=ed ?50|itrf|turef|wgs))")  # toX, YED50
_DOTTED = re.compile(r"\b(?:[a-z]\.)+[a-z]\b\.?")  # B.S. and D.O.M.
_YEAR = re.compile(r"(?<![\d.])(?:19|20)\d\d(?:[.,]\d+)?(?!\d)")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_SYMBOLS = {"°": " deg ", "±": " sigma ", "+/-": " sigma ", "+-": " sigma ", "#": " no ", "%": " percent "}
_SHORT_PIECES = frozenset(("id", "no", "pt", "ht", "sd", "bs", "fs", "dh", "hz", "vt", "km", "mm", "ft"))
_LONGEST_PHRASE = 3
_SIDES = {"source": "src", "from": "src", "one": "src", "target": "dst", "to": "dst", "two": "dst"}
_HEMISPHERES = {
    "lat": {"south": -1, "s": -1, "g": -1, "north": 1, "n": 1, "k": 1},
    "lon": {"west": -1, "w": -1, "b": -1, "east": 1, "e": 1, "d": 1},
}


@dataclass(frozen=True)
class Heading:
    quantity: str = ""
    tags: frozenset[str] = frozenset()
    unit: str | None = None  # "strange" for one that is recognised as a unit but has no size here
    side: str | None = None  # "src" or "dst"
    frame: Frame = field(default_factory=Frame)
    year: float | None = None
    unknown: tuple[str, ...] = ()
    unknown_in_brackets: bool = False  # where a unit would stand
    spare: frozenset[str] = frozenset()  # the tags that the quantity did not need
    hemisphere: int = 0  # −1 for south or west, 1 for north or east
    sigmas: float = 1.0  # how many standard deviations the figure is
    by_case: bool = False  # h or H, told apart by nothing else

    @property
    def is_qualified(self) -> bool:
        """Whether it has words that could tell it from another column of the same quantity."""
        return bool(self.side or self.frame or self.frame.label)

    @property
    def says_something(self) -> bool:
        return bool(self.tags or self.unit or self.frame or self.year)


@cache
def _lexicon() -> dict[str, tuple[str, ...]]:
    words = {word: (tag,) for tag, listed in vocabulary.WORDS.items() for word in listed.split()}
    units = {word: (_UNIT + unit,) for unit, listed in vocabulary.UNITS.items() for word in listed.split()}
    return {word: tuple(tags.split()) for word, tags in vocabulary.COMPOUNDS.items()} | words | units


def plain(text: str) -> str:
    """In lower case and without accents."""
    folded = unicodedata.normalize("NFKD", text.replace("ı", "i").replace("∆", "δ").replace("º", "°")).lower()
    bare = re.sub("[\u0300-\u036f]", "", folded)
    return _DOTTED.sub(lambda letters: letters[0].replace(".", "") + " ", bare).rstrip()


def as_written(word: str, cell: str) -> str:
    """A word of a heading, with its capitals and accents."""
    return next((own for own in re.findall(r"[^\W_]+", cell) if plain(own) == word), word)


def _pieces(word: str, letters: int = 1, most: int = 3) -> list[str] | None:
    """Known words that were run together, as in "pointid" or "mapx". Only one of them may be a single letter."""
    lexicon = _lexicon()
    for size in range(len(word), 0, -1):
        head, rest = word[:size], word[size:]
        single = size == 1 and head in "xyzhenuv"
        usable = head in ("1", "2") or head in _SHORT_PIECES or (single and letters) or (size > 2 and head in lexicon)
        if usable and not rest:
            return [head]
        if usable and most > 1 and (others := _pieces(rest, letters - single, most - 1)):
            return [head, *others]
    return None


def _terms(text: str) -> list[tuple[str, tuple[str, ...]]]:
    """Each word or phrase with its tags, of which an unknown one has none."""
    lexicon, words, terms = _lexicon(), re.findall(r"[^\W_]+", text), []
    while words:
        # Single letters are not joined to each other: "n s" is two words, though "ns" is one.
        sizes = [size for size in range(_LONGEST_PHRASE, 1, -1) if len("".join(words[:size])) > size <= len(words)]
        size = next((size for size in sizes if "".join(words[:size]) in lexicon), 1)
        word, words = "".join(words[:size]), words[size:]
        for piece in [word] if word in lexicon else _pieces(word) or [word]:
            terms.append((piece, lexicon.get(piece, ())))
    return terms


def _take_notation(text: str) -> tuple[list[str], float, str]:
    """The units that are written as patterns, the number of sigmas, and the rest of the text."""
    units = []
    for pattern, unit in _PACKED:
        text, found = re.subn(rf"(?<![a-z])(?:{pattern})(?![a-z])", " ", text)
        if found:
            units.append(unit)
    for inside in _BRACKETS.findall(text):
        if re.fullmatch(r"""[°'′"\s]*['′"][°'′"\s]*""", inside):
            units.append("dms" if "°" in inside else "min")
        elif inside.strip() == "in":
            units.append("in")
    coverage = _COVERAGE.search(text)
    sigmas = _SIGMAS[next(filter(None, coverage.groups()))] if coverage else 1.0
    text = _COVERAGE.sub(" sigma ", text)
    text = _GEOID_MODEL.sub(" model ", _PER_YEAR.sub(r"\1 velocity ", text))
    return units, sigmas, text


def _one_unit(units: set[str]) -> str | None:
    if len(units) > 1 and units <= {"deg", "min", "sec", "dms"}:
        return "dms"
    for general in ("deg", "dms", "ft"):  # "degrees (DDD.MMSS)", "feet (US survey foot)"
        if len(units) > 1 and general in units and not units & {"m", "mm", "cm", "km", "gon", "rad"}:
            units = units - {general}
    return "strange" if len(units) > 1 else next(iter(units), None)


def _meaning(tags: frozenset[str]) -> tuple[str, set[str]]:
    """The quantity, and the tags that gave it."""
    for wanted, quantity in vocabulary.MEANINGS:
        used = [next((tag for tag in either.split("|") if tag in tags), "") for either in wanted.split()]
        if all(used):
            return quantity, set(used)
    return "", set()


def _hemisphere(cell: str, quantity: str, tags: frozenset[str]) -> tuple[int, set[str]]:
    """The sign that the heading gives an angle, and the letters that leave it unclear."""
    signs = {tag: sign for tag, sign in _HEMISPHERES.get(quantity, {}).items() if tag in tags}
    # In lower case, "s" may be seconds and "g" gon.
    unclear = {tag for tag in signs if tag in ("s", "g") and not re.search(rf"(?<![A-Za-z]){tag.upper()}\b", cell)}
    found = {sign for tag, sign in signs.items() if tag not in unclear}
    return (found.pop() if len(found) == 1 and "negative" not in tags else 0), unclear


@lru_cache(maxsize=4096)
def read_heading(cell: str) -> Heading:
    cell = cell[:200]
    frame, text = take_frame(plain(_RUN_TOGETHER.sub(" ", cell)))
    units, sigmas, text = _take_notation(text)
    year = next((float(found.replace(",", ".")) for found in _YEAR.findall(text)), None)
    text = _YEAR.sub(" ", text)
    for symbol, word in _SYMBOLS.items():
        text = text.replace(symbol, word)
    # A phrase does not reach into or out of brackets.
    terms = [term for part in _BRACKETS.split(text) for term in _terms(part)]
    found = {tag for _, own in terms for tag in own}
    unit = _one_unit({tag.removeprefix(_UNIT) for tag in found if tag.startswith(_UNIT)}.union(units))
    tags = frozenset(tag for tag in found if not tag.startswith(_UNIT))

    quantity, used = _meaning(tags)
    if not tags and cell.strip().lower() in ("km", "cm"):
        quantity, unit = ("length", "km") if unit == "km" else ("meridian", None)
    hemisphere, unclear = _hemisphere(cell, quantity, tags)
    allowed = vocabulary.SPARE_EVERYWHERE.union(
        used, *(listed.split() for pattern, listed in vocabulary.SPARE if re.fullmatch(pattern, quantity))
    )
    doubtful = set() if quantity == "other" else set(tags - allowed) | unclear
    if year:
        doubtful.discard("epoch")
    unknown = tuple(word for word, own in terms if not own or doubtful.intersection(own))
    labels = [word for word, own in terms if not own or own[0] in ("label", "local", "national", "gnss")]
    heading = Heading(
        quantity,
        tags,
        unit,
        next((side for tag, side in _SIDES.items() if tag in tags - used), None),
        replace(frame, label=" ".join(labels + ([f"{year:g}"] if year else []))),
        year,
        unknown,
        any(inside.strip() in unknown for inside in _BRACKETS.findall(text)),
        tags - used - {"filler"},
        hemisphere,
        sigmas,
    )
    if quantity == "h":
        lower_case = re.search(r"(?<![a-zA-Z])h(?![a-z])", cell)
        return replace(heading, quantity="ellipsoidal" if lower_case else "orthometric", by_case=True)
    return heading


def unit_of(cell: str) -> str | None:
    """The unit that a cell holds if it holds nothing else, as in "(m)" or "mm/yr"."""
    heading = read_heading(cell if _BRACKETS.search(cell) else f"({cell})")
    return None if heading.tags - {"filler", "velocity"} or heading.unknown or heading.frame else heading.unit


def stated_agreement(text: str, frame: Frame) -> Agreement:
    """Of the datum that a file's name or a title states."""
    return take_frame(plain(text.replace("_", " ")))[0].without_zone().agreement(frame.without_zone())
