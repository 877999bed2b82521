"""Leica SKI-ASCII: "@+" is a base, "@-" the vector to a rover, and "@=" its m0 and cofactors."""

from geocore.formats.accounts import DamagedError
from geocore.formats.files import split_lines
from geocore.formats.questions import Inquiry
from geocore.formats.surveys.survey import Survey
from geocore.formats.vectors.baselines import Baselines, numbers_of, symmetric
from geocore.messages import GeocoreError

_REQUIRED = {"unit": "m", "coordinate type": "cartesian"}
# Antenna heights, which the vectors already allow for; times, ellipses, codes and the covariances of points.
_HARMLESS = ("@:", "@;", "@*", "@E", "@&", "@1", "@2", "@3", "@4")


def read_ski(text: str, inquiry: Inquiry) -> Survey:
    found = Baselines("Leica SKI-ASCII")
    vectors: list[list[tuple[int, str]]] = []  # the lines of each
    for line, record in enumerate(map(str.strip, split_lines(text)), 1):
        if record.startswith("@%"):
            key, _, value = (one.strip().lower() for one in record[2:].partition(":"))
            if _REQUIRED.get(key, value) != value:
                raise GeocoreError("error.setting_not_read", line=line, value=record[:40])
        elif record.startswith("@+"):
            vectors.append([(line, record)])
        elif record.startswith(("@-", "@=")) and vectors:
            vectors[-1].append((line, record))
        elif record.startswith("@#"):
            found.account.skip("results", line)
        elif record and not record.startswith(_HARMLESS):
            found.account.skip("unread", line)
    for records in vectors:
        try:
            _vector(found, records)
        except DamagedError:
            for line, _ in records:
                found.account.skip("damaged", line)
    return found.survey(inquiry)


def _named(record: str) -> tuple[str, list[float]]:
    name, *values = record[2:].rsplit(maxsplit=3) or [""]
    return name, numbers_of(values, 3)


def _vector(found: Baselines, records: list[tuple[int, str]]) -> None:
    """One base places the network. Those of other sessions may be metres off."""
    if [record[:2] for _, record in records] != ["@+", "@-", "@="]:
        raise DamagedError
    (base, place), (rover, vector) = _named(records[0][1]), _named(records[1][1])
    m0, *cofactors = numbers_of(records[2][1][2:].split(), 7)
    if not len(found.builder):
        found.place(base, place)
    found.add(base, rover, vector, m0**2 * symmetric(cofactors), records[1][0])
