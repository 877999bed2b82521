"""Tables that only the printed report has."""

from collections.abc import Sequence
from dataclasses import replace

from geocore.messages import Message
from geocore.report.model import Column, Table

_TEXTS = ("code", "description")


def headed(key: str, columns: Sequence[Column]) -> list[Column]:
    """The columns, with each label put into the catalogue's text for `key`."""
    return [replace(one, label=Message(key, role=one.label)) for one in columns]


def old_beside_new(table: Table, old: Sequence[Column], new: Sequence[Column], *more: str) -> Table:
    """The table's points before and after, and its columns named by `more`."""
    columns = [*table.pick("id"), *headed("side.old", old), *headed("side.new", new), *table.pick(*more, *_TEXTS)]
    return replace(table, columns=columns)


def only(table: Table, *keys: str) -> Table:
    return replace(table, columns=table.pick(*keys))


def single_answer(table: Table, *keys: str) -> list[Column]:
    """These columns, if the table has one point."""
    return table.pick(*keys) if len(table) == 1 else []
