"""What a result says of its input: the columns that it used, and the codes that travel with the points."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from geocore.formats.tables import table as reader
from geocore.formats.tables.layout import role_label
from geocore.formats.units import unit_label
from geocore.messages import Message
from geocore.report.model import Column, Table, column
from geocore.report.units import COUNT

CODES = ("code", "description")


def _title(source: reader.Source) -> Message | str:
    return source.title or Message("word.column", number=source.number)


def titles(table: reader.Table, *roles: str) -> list[Message | str]:
    """What the user calls the columns that play these roles."""
    return [_title(source) for source in table.sources if source.role in roles]


def placed(table: reader.Table, system: str, *roles: str) -> Message:
    """Coordinates by their columns, and by their system if it has a name. Without headings, their file may tell."""
    if system:
        return Message("route.in_system", columns=titles(table, *roles), system=system)
    if table.file and not any(one.title for one in table.sources):
        return Message("route.in_file", columns=titles(table, *roles), name=table.file)
    return Message("route.columns", columns=titles(table, *roles))


def with_codes(table: Table, source: reader.Table) -> Table:
    """The result's rows, which are those of the `source`, with its codes and descriptions."""
    columns = [column(role, source.texts[role]) for role in CODES if role in source.texts]
    return replace(table, columns=table.columns + columns, tails=source.texts.get("tail"))


def code_columns(names: Sequence[str], *sources: reader.Table) -> list[Column]:
    """For rows that are matched by name. The first source that says something of a point counts."""
    columns = []
    for role in CODES:
        texts = {
            name: text
            for source in reversed(sources)
            for name, text in zip(source.names, source.texts.get(role, ()), strict=False)
            if text
        }
        if texts:
            columns.append(column(role, [texts.get(name, "") for name in names]))
    return columns


def columns_table(tables: Mapping[str, reader.Table], labels: Mapping[str, Message]) -> Table:
    used = [(key, source) for key, table in tables.items() for source in table.sources]
    roles = [role_label(source.role) if source.role else Message("role.consulted") for _, source in used]
    columns = [
        Column("", Message("column.input"), [labels[key] for key, _ in used]),
        Column("input", None, [key for key, _ in used]),
        column("number", [source.number for _, source in used], COUNT),
        column("heading", [source.title for _, source in used]),
        Column("", Message("column.role"), roles),
        Column("role", None, [source.role for _, source in used]),
        Column("", Message("column.unit"), [unit_label(source.unit) if source.unit else "" for _, source in used]),
        Column("unit", None, [source.unit for _, source in used]),
    ]
    return Table("columns", "columns", columns, folded=True)
