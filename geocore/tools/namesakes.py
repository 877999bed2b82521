"""Point names that were probably meant to be one."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from geocore.formats.questions import Inquiry
from geocore.messages import Message

CHECK_WORDS = "che?c?k|ktrl?|knt|kontrol"  # in the name of a shot that checks a known point
_AFTER_LETTER = re.compile(r"(?<=[^\W\d])(?:[-._]0*|0+)(?=\d)")  # B-3 and B03 are B3, but 1-1 is not 11


def ask_about_namesakes(inquiry: Inquiry, names: Sequence[str], among: Collection[str] | None = None) -> None:
    """A loop from BM1 to "BM 1" does not close. With `among`, only a likeness to one of those counts."""
    bare = _AFTER_LETTER.sub("", "\n".join(names).replace(" ", "").lower()).split("\n")
    if len(set(bare)) >= len(names):
        return
    counts, pairs = Counter(bare), list(zip(names, bare, strict=True))
    wanted = {own for name, own in pairs if counts[own] > 1 and (among is None or name in among)}
    if wanted:
        inquiry.confirm("names", Message("question.namesakes", names=[name for name, own in pairs if own in wanted]))
