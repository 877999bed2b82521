"""DynAdjust's DNA files: measurements (.msr), of which those of GNSS are read, and stations (.stn)."""

from math import nan

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.ellipsoid import GRS80
from geocore.formats.accounts import DamagedError, name_of
from geocore.formats.files import split_lines
from geocore.formats.questions import Inquiry
from geocore.formats.stations.recorder import packed_angle
from geocore.formats.surveys.survey import Survey
from geocore.formats.vectors.baselines import Baselines, numbers_of
from geocore.messages import GeocoreError, Message
from geocore.network.kinds import GEOCENTRIC
from geocore.network.model import XYZ, is_covariance

Record = tuple[int, str, list[str]]  # a line that names a measurement, and the lines of numbers under it
_LARGEST_CLUSTER = 1000


def read_dna(text: str, inquiry: Inquiry) -> Survey:
    found, (header, *lines) = Baselines("DynAdjust DNA"), split_lines(text)
    numbered = [(line, one) for line, one in enumerate(lines, 2) if one.strip() and not one.startswith("*")]
    kind = header[11:16].strip()
    if kind == "STN":
        _stations(found, numbered)
    elif kind == "MSR":
        _measurements(found, numbered, inquiry)
    else:
        raise GeocoreError("error.setting_not_read", line=1, value=header[:16])
    return found.survey(inquiry, may_be_empty=kind == "STN")


def _fields(record: str, start: int, count: int, width: int = 20) -> list[float]:
    """They may touch each other."""
    return numbers_of([record[at : at + width] for at in range(start, start + count * width, width)], count)


def _stations(found: Baselines, numbered: list[tuple[int, str]]) -> None:
    """The heights of "LLH" are above the geoid, and serve only as approximate ones."""
    loose = []
    for line, record in numbered:
        name, constraints, form = record[:20], record[20:23], record[24:27]
        held = constraints == "CCC" and form in ("XYZ", "LLh")
        try:
            if form == "XYZ":
                found.place(name, _fields(record, 27, 3), held)
            elif form in ("LLH", "LLh"):
                angles = [packed_angle(record[at : at + 20].strip()) for at in (27, 47)]
                found.place(name, GRS80.to_geocentric(np.array([angles + _fields(record, 67, 1)]))[0].tolist(), held)
            else:
                found.account.skip("unread", line)
        except DamagedError:
            found.account.skip("damaged", line)
        if "C" in constraints and not held:
            loose.append(name.strip())
    if loose:
        found.warnings.append(Message("warning.constraints_unused", names=loose))


def _measurements(found: Baselines, numbered: list[tuple[int, str]], inquiry: Inquiry) -> None:
    records: list[Record] = []
    for line, record in numbered:
        if record[0] != " " or not records:
            records.append((line, record, []))
        else:
            records[-1][2].append(record)
    frames, at = dict[str, None](), 0
    while at < len(records):
        line, record, _ = records[at]
        members = records[at : at + _size(line, record)]
        at += len(members)
        reason = "deleted" if record[1:2] == "*" else "" if _is_read(record) else "unread"
        try:
            if not reason:
                _cluster(found, members, _size(line, record))
                frames[record[102:122].strip()] = None
        except DamagedError:
            reason = "damaged"
        for own, _, _ in members if reason else ():
            found.account.skip(reason, own)
    if len(frames := dict.fromkeys(filter(None, frames))) > 1:
        inquiry.confirm("frames", Message("question.frames", names=list(frames)))


def _is_read(record: str) -> bool:
    return record[0] in "GX" or (record[0] == "Y" and record[22:42].strip() == "XYZ")


def _size(line: int, record: str) -> int:
    if record[0] not in "XY":
        return 1
    count = record[42:62].strip()
    if not (count.isascii() and count.isdigit() and 0 < int(count) <= _LARGEST_CLUSTER):
        raise GeocoreError("error.vital_record", line=line, value=" ".join(record.split())[:60])
    return int(count)


def _cluster(found: Baselines, members: list[Record], size: int) -> None:
    """The first of four scales multiplies the variances. The others apply along local axes."""
    line, first, _ = members[0]
    scale, *local = (numbers_of([first[at : at + 10].strip() or "1"], 1)[0] for at in range(62, 102, 10))
    values, covariance = _numbers(members, size)
    ends = [(name_of(record[2:22]), name_of(record[22:42]) if record[0] != "Y" else "") for _, record, _ in members]
    if not is_covariance(scale * covariance) or any(start == end for start, end in ends):
        raise DamagedError
    if any(one != 1 for one in local):
        found.warnings.append(Message("warning.scales_unused", line=line))
    if first[0] == "Y":
        for (name, _), place in zip(ends, values, strict=True):
            found.place(name, place)
    for (own, _, _), (start, end), row in zip(members, ends, values, strict=True):
        if end:
            found.builder.add_vector(start, end, row, own)
        for axis, value in () if end else zip(XYZ, row, strict=True):
            found.builder.add(GEOCENTRIC, start, start, value, nan, own, axis=axis)
    found.builder.correlate(scale * covariance)


def _numbers(members: list[Record], size: int) -> tuple[list[list[float]], Array]:
    """Each member has its components beside a lower triangle, and then its covariances with each later member."""
    values, covariance = [], np.zeros((3 * size, 3 * size))
    if len(members) != size:
        raise DamagedError
    for place, (_, record, rows) in enumerate(members):
        if len(rows) != 3 * (size - place) or record[0] != members[0][1][0]:
            raise DamagedError
        values.append([_fields(row, 62, 1)[0] for row in rows[:3]])
        for at, row in enumerate(rows):
            own, first = 3 * place + at % 3, 3 * (place + at // 3)
            terms = _fields(row, 82, min(at + 1, 3))
            covariance[own, first : first + len(terms)] = covariance[first : first + len(terms), own] = terms
    return values, covariance
