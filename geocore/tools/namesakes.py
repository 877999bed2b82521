"""Point names that were probably meant to be one."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from geocore.formats.questions import Inquiry
from geocore.messages import Message

CHECK_WORDS = "che?c?k|ktrl?|knt|kontrol"  # in the name of a shot that checks a known point
_AFTER_LETTER = re.compile(r"(?<=[^\W\d])(?:[-._]0*|0+)(?=\d)")  # B-3 and B03 are B3, but 1-1 is not 11


def namesakes(names: Sequence[str]) -> list[list[str]]:
    """Groups of names that differ only in their spelling."""
    bare = _AFTER_LETTER.sub("", "\n".join(names).replace(" ", "").lower()).split("\n")
    if len(set(bare)) >= len(names):
        return []
    groups = defaultdict(list)
    for name, own in zip(names, bare, strict=True):
        groups[own].append(name)
    return [group for group in groups.values() if len(group) > 1]


def ask_about_namesakes(inquiry: Inquiry, names: Sequence[str], among: Collection[str] | None = None) -> None:
    """A loop from BM1 to "BM 1" does not close. With `among`, only a likeness to one of those counts."""
    groups = (group for group in namesakes(names) if among is None or any(name in among for name in group))
    if found := [name for group in groups for name in group]:
        inquiry.confirm("names", Message("question.namesakes", names=found))
