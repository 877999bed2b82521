"""The printed report's pieces of HTML."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

_PAGE_WIDTH, _USUAL_SIZE = 510, 8.5  # points
_LETTER, _BOLD, _PADDING = 0.64, 0.71, 0.9  # of the type size, in the widest of the usual faces
_LONGEST_WORD = 20  # letters; a longer one is broken


def tag(name: str, text: str, style: str = "") -> str:
    """The only way in which text gets into the document's body."""
    attribute = f' class="{style}"' if style else ""
    return f"<{name}{attribute}>{escape(text)}</{name}>"


def css_text(text: str) -> str:
    """As a string of a style sheet, with every character escaped."""
    return '"' + "".join(f"\\{ord(character):06x}" for character in text) + '"'


def pairs(rows: Iterable[tuple[str, ...]], style: str = "") -> str:
    body = "".join(f"<tr>{tag('th', row[0])}{''.join(tag('td', cell) for cell in row[1:])}</tr>" for row in rows)
    return f'<table class="pairs {style}">{body}</table>'


def tiles(rows: Iterable[tuple[str, str]], style: str) -> str:
    """Labelled values, several in a line."""
    items = "".join(f"<div>{tag('dt', label)}{tag('dd', text)}</div>" for label, text in rows)
    return f'<dl class="{style}">{items}</dl>' if items else ""


def titled_list(title: str, items: list[str]) -> str:
    return tag("h3", title) + f"<ul>{''.join(tag('li', item) for item in items)}</ul>" if items else ""


def _cell(text: str, style: str) -> str:
    return tag("td", text, style or ("long" if len(text) > _LONGEST_WORD else ""))


def bare_table(columns: Sequence[dict[str, Any]], rows: Sequence[dict[str, Any]], share: float = 1.0) -> str:
    styles = ["number" if column["numeric"] else "" for column in columns]
    head = "".join(tag("th", column["label"], style) for column, style in zip(columns, styles, strict=True))
    lines = [
        ('<tr class="flagged">' if row["flagged"] else "<tr>") + "".join(map(_cell, row["cells"], styles)) + "</tr>"
        for row in rows
    ]
    body, kind = "\n".join(lines), "data short" if len(rows) < 15 else "data"
    opening = f'<table class="{kind}" style="font-size: {_type_size(columns, rows, share):.1f}pt">'
    return f"{opening}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _type_size(columns: Sequence[dict[str, Any]], rows: Sequence[dict[str, Any]], share: float) -> float:
    """The largest at which the table fits its `share` of the page: one too wide would shrink every page."""
    width, letter = 0.0, _BOLD if any(row["flagged"] for row in rows) else _LETTER
    for at, column in enumerate(columns):
        cells = {row["cells"][at] for row in rows}
        whole = column["numeric"] or max(map(len, cells)) > _LONGEST_WORD
        longest = max(map(len, cells if whole else " ".join(cells).split() or [""]))
        heading = max(map(len, column["label"].split() or [""]))
        width += max(letter * min(longest, _LONGEST_WORD), _BOLD * heading) + _PADDING
    return min(_USUAL_SIZE, _PAGE_WIDTH * share / width)


def table(view: dict[str, Any]) -> str:
    caption = tag("p", view["caption"], "caption") if view["caption"] else ""
    return (
        tag("h3", view["title"])
        + tag("p", view["about"], "about")
        + caption
        + bare_table(view["columns"], view["rows"])
    )
