"""Text in an 8-bit code page, which a file does not name.

It is first read as Turkish, in a way that keeps every byte, so that it can be read again once the user has answered.
"""

import codecs
import re
from contextlib import suppress

from geocore.formats.questions import Inquiry
from geocore.messages import Message

QUESTION = "encoding"
PAGES = (
    *("cp1254", "cp1252", "cp1250", "cp1251", "cp1253", "cp1256", "cp1257"),
    *("cp857", "cp852", "cp866", "iso8859_2"),
)
# Windows-1254, with its unused bytes as in Windows-1252 or as themselves.
_USUAL = "".join(
    bytes([byte]).decode("cp1254", "ignore") or bytes([byte]).decode("cp1252", "ignore") or chr(byte)
    for byte in range(256)
)
# Turkish letters, those that the Western and Central European pages share, and signs that surveyors use.
_UNUSUAL = re.compile("[^\x00-\x7fçğıöşüÇĞİÖŞÜâîûÂÎáéíóúôäëßÁÉÍÓÚÄ°º±²µ´’‘“”–—·×\u00a0]|(?<![^\\W\\d])[Ğğ]")
_WORD = re.compile(r"[^\s,;|\"<>=]*[^\x00-\x7f][^\s,;|\"<>=]*")


def find(name: str) -> str | None:
    """The codec of a declared encoding, unless that is one which the bytes have already ruled out."""
    with suppress(LookupError):
        codec = codecs.lookup(name).name
        return codec if re.match("cp|iso8859", codec) else None
    return None


def decode_usual(data: bytes) -> str:
    return codecs.charmap_decode(data, "strict", _USUAL)[0]


def is_certain(text: str) -> bool:
    return not _UNUSUAL.search(text)


def recode(text: str, page: str) -> str:
    """The text that `decode_usual` gave, as it reads in another code page. Letters typed since then stay."""
    if page not in PAGES[1:]:
        return text
    return text.translate(dict(zip(map(ord, _USUAL), bytes(range(256)).decode(page, "replace"), strict=True)))


def ask_code_page(inquiry: Inquiry, text: str) -> None:
    """Each choice shows a word of the text as it reads in that page."""
    if QUESTION not in inquiry.answers or not (odd := _UNUSUAL.search(text)):
        return
    line = text[text.rfind("\n", 0, odd.start()) + 1 :][:5000].partition("\n")[0]
    word = next((word for word in _WORD.findall(line) if odd[0] in word), odd[0])[:24]
    choices = {page: f"{recode(word, page)} ({page})" for page in PAGES if "\ufffd" not in recode(word, page)}
    if choices:  # none if the word is damaged, which the reader refuses
        inquiry.ask(QUESTION, Message("question.encoding", line=text.count("\n", 0, odd.start()) + 1), choices)
