"""Whether the epochs are the surveys that the user takes them for, and in their order."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import combinations, pairwise

from geocore.formats.angles import read_epoch
from geocore.messages import Message
from geocore.tools.job import Job

_DATE = re.compile(r"(?<![\d.])(?:\d\d?[./-]\d\d?[./-]\d{4}|\d{4}-\d\d-\d\d)(?![\d.]\d)")
_MEASURED = re.compile(r"\d[.,]\d{3}")
_HEAD = 12  # lines
_DAYS = 14  # that a survey may take


def written_dates(text: str) -> list[str]:
    """Those above a table's first figures."""
    found: list[str] = []
    for line in text[:4000].split("\n")[:_HEAD]:
        if _MEASURED.search(_DATE.sub("", line)):
            break
        found += _DATE.findall(line)
    return list(dict.fromkeys(found))


def order_warnings(job: Job, keys: Sequence[str], texts: Sequence[str], years: Sequence[float]) -> list[Message]:
    """`texts` are what was measured in each epoch, and `years` the dates that the user gave, if any."""
    for first, second in combinations(range(len(keys)), 2):
        if texts[first].strip() == texts[second].strip():
            return [Message("warning.same_epoch", first=job.label(keys[first]), second=job.label(keys[second]))]
    if years and years[-1] > (read_epoch(date.today().isoformat()) or 0) + _DAYS / 365:
        return [job.about("dates", Message("warning.future_date", date=job.options["dates"][-1]))]
    dated = [
        (at, dates[0], year)
        for at, dates in enumerate(map(written_dates, texts))
        if len(dates) == 1 and (year := read_epoch(dates[0]))
    ]
    for at, written, year in dated:
        if years and abs(year - years[at]) > _DAYS / 365:
            return [job.about(keys[at], Message("warning.other_date", date=written, given=job.options["dates"][at]))]
    for (_, first_date, earlier), (at, written, later) in pairwise(dated):
        if later < earlier:
            return [job.about(keys[at], Message("warning.earlier_date", date=written, before=first_date))]
    return []
