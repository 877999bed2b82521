"""From text to rows of cells: comments, the separator and quoting."""

import csv
import re

from geocore.formats.numbers import is_number
from geocore.formats.tables.headings import read_heading
from geocore.messages import GeocoreError

_TOKEN = re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+)')
_DMS = r"(?<!\S)((?:[NSEW] ?)?[-+\u2212]?\d{1,3})[ \t]+(\d\d?)[ \t]+(\d\d?(?:[.,]\d+)?)(?: ?([NSEW]))?(?!\S)"
_TWO_ANGLES = re.compile(rf"{_DMS}[ \t]+{_DMS}(?=(?:[ \t]+\S*[.,]\S*|[ \t]+\S+$|[ \t]*$|[ \t]+[^\d\s]))")
_SPACED_SYMBOLS = re.compile(
    r"""(?<=[°º]) (?=\d\d?['′’])|(?<=\d['′’]) (?=[\d.,]+["″”'])|(?<=["″”'′°]) (?=[NSEW](?!\S))"""
)
_SPACED_PAIR = re.compile(r"\d[.,]\d+ +[-+]?\d+[.,]\d")


def find_separator(lines: list[str]) -> str:
    """A tab, ";", "|" or ","; or " " for runs of blanks. Lines count by their digits, so titles hardly do."""
    sample = [re.sub(r'(?<![\d.])"[^"]*"', '"0"', line.strip()) for line in lines[:200]]
    weights = [sum(map(str.isdigit, line)) for line in sample]

    def usual(flags: list[bool]) -> bool:
        return 2 * sum(weight for weight, flag in zip(weights, flags, strict=True) if flag) > sum(weights)

    for separator in ";\t|":
        if usual([separator in line for line in sample]):
            mixed = separator == "\t" and any(map(_SPACED_PAIR.search, sample[-20:]))
            return " " if mixed else separator
    if not usual(["," in line for line in sample]):
        return " "
    if any(
        sum(bool(read_heading(cell).quantity) for cell in line.split(",")) > 1
        for line in lines[:20]
        if not _has_number(line)
    ):
        return ","
    # Blanks separate if every comma is then inside a number.
    return " " if usual([_commas_in_numbers(line.split()) for line in sample]) else ","


def _has_number(line: str) -> bool:
    return any(map(is_number, re.split(r"[,\s]+", line)))


def _commas_in_numbers(tokens: list[str]) -> bool:
    inside = (
        re.fullmatch(r"""[-+\u2212NSEW]?\d[\d.°º'′:]*,\d[\d.,]*(?:[eE][-+]?\d+|["″°']*[NSEW]?)""", t)
        for t in tokens
        if "," in t
    )
    return len(tokens) > 1 and all(inside) and all(is_number(token) for token in tokens if token.count(",") > 1)


def split_delimited(lines: list[str], numbers: list[int], separator: str) -> tuple[list[list[str]], list[int]]:
    """The rows, and the line on which each begins."""
    text = "\n".join(lines)
    if '"' not in text:
        rows = [line.split(separator) for line in lines]
        if re.search(rf"[^\S\n{re.escape(separator)}]", text):
            rows = [[cell.strip() for cell in row] for row in rows]
        return rows, numbers
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows, starts, done = [], [], 0
    try:
        for row in reader:
            # A heading may wrap inside its quotes, but a quote left open would swallow whole rows.
            if reader.line_num > done + 1 and any(
                re.search(rf"\n.*{re.escape(separator)} ?[-+]?\d", cell) for cell in row
            ):
                raise csv.Error
            rows.append([cell.replace("\n", " ").strip() for cell in row])
            starts.append(numbers[done])
            done = reader.line_num
    except csv.Error:
        raise GeocoreError("error.open_quote", line=numbers[done]) from None
    return rows, starts


def split_blanks(lines: list[str], angles: bool) -> list[list[str]]:
    """Split at runs of blanks. If the table has `angles`, "37 21 05.1" stays one cell."""
    if angles:
        lines = [_TWO_ANGLES.sub(_join_angles, _SPACED_SYMBOLS.sub("", line)) for line in lines]
    text = "\n".join(lines)
    if '"' not in text and not re.search(r"\d[\u00a0\u202f\u2009]\d{3}\b", text):
        return [line.split() for line in lines]
    return [[bare or quoted.replace('""', '"').strip() for quoted, bare in _TOKEN.findall(line)] for line in lines]


def _join_angles(found: re.Match[str]) -> str:
    parts = [part.replace(" ", "") for part in found.groups("")]
    return " ".join(":".join(parts[at : at + 3]) + parts[at + 3] for at in (0, 4))
