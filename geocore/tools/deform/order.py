"""Whether the epochs are the surveys that the user takes them for, and in their order."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import combinations, pairwise
from typing import NamedTuple

from geocore.formats.angles import read_epoch
from geocore.messages import Message
from geocore.tools.job import Job

DATE = re.compile(r"(?<![\d.])(?:\d\d?[./-]\d\d?[./-]\d{4}|\d{4}-\d\d-\d\d)(?!\d|\.\d)")
_IN_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_.]?(\d\d)[-_.]?(\d\d)(?!\d)")
MEASURED = re.compile(r"\d[.,]\d{3}")
_HEAD = 12  # lines
_SPAN = 14 / 365  # years that a survey may take


class _Dated(NamedTuple):
    epoch: int
    written: str
    year: float


def written_dates(text: str) -> list[str]:
    """Those above a table's first figures."""
    found: list[str] = []
    for line in text[:4000].split("\n")[:_HEAD]:
        if MEASURED.search(DATE.sub("", line)):
            break
        found += DATE.findall(line)
    return list(dict.fromkeys(found))


def _dated(found: Sequence[list[str]]) -> list[_Dated]:
    """The epochs whose dates are those of one survey."""
    dated = []
    for at, dates in enumerate(found):
        years = [year for year in map(read_epoch, dates) if year]
        if years and len(years) == len(dates) and max(years) - min(years) <= _SPAN:
            dated.append(_Dated(at, dates[0], years[0]))
    return dated


def _in_texts(texts: Sequence[str]) -> list[_Dated]:
    """Above the tables, or else in their rows. Rows that every epoch dates alike tell when the marks were set."""
    in_rows = [list(dict.fromkeys(DATE.findall(text[:20_000].rpartition("\n")[0]))) for text in texts]
    if all(one == in_rows[0] for one in in_rows):
        in_rows = [[] for _ in texts]
    return _dated([written_dates(text) or own for text, own in zip(texts, in_rows, strict=True)])


def _in_names(job: Job, keys: Sequence[str]) -> list[_Dated]:
    names = [job.state["inputs"][key].get("name", "") for key in keys]
    return _dated(
        [DATE.findall(_IN_NAME.sub(r"\1-\2-\3", name)) or DATE.findall(name.replace("_", "-")) for name in names]
    )


def order_warnings(job: Job, keys: Sequence[str], texts: Sequence[str], years: Sequence[float]) -> list[Message]:
    """`texts` are what was measured in each epoch, and `years` the dates that the user gave, if any."""
    for first, second in combinations(range(len(keys)), 2):
        if texts[first].strip() == texts[second].strip():
            return [Message("warning.same_epoch", first=job.label(keys[first]), second=job.label(keys[second]))]
    if years and years[-1] > (read_epoch(date.today().isoformat()) or 0) + _SPAN:
        return [job.about("dates", Message("warning.future_date", date=job.options["dates"][-1]))]
    dated = _in_texts(texts)
    for at, written, year in dated:
        if years and abs(year - years[at]) > _SPAN:
            return [job.about(keys[at], Message("warning.other_date", date=written, given=job.options["dates"][at]))]
    # A file may be named long after its survey, so only the order of the names counts.
    for before, one in (*pairwise(dated), *pairwise(_in_names(job, keys))):
        if one.year < before.year:
            return [
                job.about(keys[one.epoch], Message("warning.earlier_date", date=one.written, before=before.written))
            ]
    return []
