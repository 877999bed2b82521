"""Tables that only the printed report has."""

from collections.abc import Sequence
from dataclasses import replace

from geocore.formats.tables import table as reader
from geocore.formats.tables.frames import Frame
from geocore.messages import Message
from geocore.report.model import Column, Table
from geocore.tools.job import Job
from geocore.tools.provenance import CODES


def system_title(job: Job, table: reader.Table) -> Message | str:
    """Of a tool with one system: as it is set, or else as the list's headings say."""
    return job.system_name("system") or table.frames.get("", Frame()).name or Message("direction.unnamed")


def headed(key: str, columns: Sequence[Column]) -> list[Column]:
    """The columns, with each label put into the catalogue's text for `key`."""
    return [replace(one, label=Message(key, role=one.label)) for one in columns]


def old_beside_new(table: Table, old: Sequence[Column], new: Sequence[Column], *more: str) -> Table:
    """The table's points before and after, and its columns named by `more`."""
    columns = [*table.pick("id"), *headed("side.old", old), *headed("side.new", new), *table.pick(*more, *CODES)]
    return replace(table, columns=columns)


def only(table: Table, *keys: str) -> Table:
    return replace(table, columns=table.pick(*keys))


def single_answer(table: Table, *keys: str) -> list[Column]:
    """These columns, if the table has one point."""
    return table.pick(*keys) if len(table) == 1 else []
