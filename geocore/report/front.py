"""A job's first page: what was done, its main result, its checks, and the lines for signatures."""

from collections.abc import Mapping
from datetime import date
from math import ceil
from typing import Any

from geocore.messages import Message, catalogue
from geocore.report.markup import bare_table, tag, tiles, titled_list
from geocore.report.model import Paper, Table
from geocore.report.view import table_view

SHEET = ("place", "datum", "epochs", "instruments", "author", "notes")
_LINES = 13  # of a table on this page
_MOST_LETTERS = 550  # of the warnings, and of what was left out


def sheet_facts(project: str, sheet: Mapping[str, str], language: str) -> str:
    words = catalogue(language)
    facts = [(words["sheet.project"], project)] if project.strip() else []
    facts += [(words[f"sheet.{key}"], sheet[key]) for key in SHEET[:-2] if sheet.get(key, "").strip()]
    return tiles([*facts, (words["report.date"], date.today().strftime(words["report.day"]))], "facts")


def is_whole(table: Table) -> bool:
    """Whether the first page has room for all of it."""
    return len(table) <= _LINES * _blocks(table)


def _blocks(table: Table) -> int:
    """A narrow table is set in several blocks side by side."""
    return max(1, 9 // len(table.columns)) if len(table.columns) <= 4 else 1


def main_result(paper: Paper, view: dict[str, Any], language: str) -> str:
    parts = [_lead(table, language) for table in paper.lead if len(table)]
    return "".join(parts) + tiles(((one["label"], one["text"]) for one in view["summary"]), "figures")


def _lead(table: Table, language: str) -> str:
    view = table_view(table, language, _LINES * _blocks(table))
    rows = view["rows"]
    height = ceil(len(rows) / ceil(len(rows) / _LINES))
    starts = range(0, len(rows), height)
    share = 1 if len(starts) == 1 else 0.94 / len(starts)
    blocks = "".join(bare_table(view["columns"], rows[at : at + height], share) for at in starts)
    rest = Message("report.first_rows", shown=len(rows), count=len(table)).text(language)
    return "".join(
        [
            tag("h3", view["title"]),
            f'<div class="blocks">{blocks}</div>',
            tag("p", view["caption"], "caption") if view["caption"] else "",
            "" if is_whole(table) else tag("p", rest, "about"),
        ]
    )


def checks(view: dict[str, Any], language: str) -> str:
    """Those that object come first, and across the page."""
    words = catalogue(language)

    def item(one: dict[str, Any]) -> str:
        state = tag("b", words[f"state.{one['state']}"])
        text = words["report.see_verdict"] if one["text"] in view["verdict"] else one["text"]
        return f'<li class="{one["state"]}">{tag("strong", one["title"])} {state} {tag("span", text)}</li>'

    def having(*states: str) -> str:
        return "".join(item(one) for state in states for one in view["checks"] if one["state"] == state)

    objecting, others = having("failed", "doubt"), having("passed", "not_made")
    return (
        tag("h3", words["report.checks"]) + f'<ul class="checks">{objecting}</ul><ul class="checks two">{others}</ul>'
    )


def remarks(lists: Mapping[str, list[str]], language: str) -> tuple[str, str]:
    """Lists by their titles: those for this page, and those too long for it."""
    here, later, words = [], [], catalogue(language)
    for title, items in lists.items():
        text = " ".join(items)
        if len(text) > _MOST_LETTERS:
            later.append(titled_list(title, items))
            text = words["report.listed_later"]
        if text:
            here.append(tag("h3", title) + tag("p", text))
    return "".join(here), "".join(later)


def signatures(sheet: Mapping[str, str], language: str) -> str:
    words = catalogue(language)
    names = {
        words["sheet.author"]: sheet.get("author", ""),
        words["report.checked_by"]: "",
        words["report.approved_by"]: "",
    }
    boxes = "".join(
        f"<div>{tag('strong', role)}{tag('span', name)}{tag('small', words['report.signature'])}</div>"
        for role, name in names.items()
    )
    return f'<div class="signatures">{boxes}</div>'
