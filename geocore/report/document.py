"""The report to hand in: one HTML file that needs nothing else and prints on A4."""

import base64
import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from html import escape
from pathlib import Path
from typing import Any

from geocore.messages import Message, catalogue
from geocore.report.model import Report
from geocore.report.view import chart_view, report_view
from geocore.version import __version__

SHEET = ("job", "place", "datum", "epochs", "instruments", "author", "notes")
_INPUT_LINES = 600
_DRAW = """for (const box of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = JSON.parse(box.dataset.figure);
  Plotly.newPlot(box, data, { ...layout, width: 660, height: 400 }, { staticPlot: true });
}"""


@dataclass(frozen=True)
class Section:
    """One tool's part."""

    tool: str
    report: Report
    settings: list[tuple[Message, Message | str]]
    inputs: list[tuple[Message, str]]


def document(
    sections: list[Section],
    sheet: Mapping[str, str],
    language: str,
    images: Mapping[str, str] | None = None,
    plotly: str = "",
) -> str:
    """Charts are the `images` that the page drew, by "tool.chart", or else are drawn by the `plotly` script."""
    words = catalogue(language)
    title = sheet.get("job", "").strip() or words["report.title"]
    facts = [(words[f"sheet.{key}"], sheet[key]) for key in SHEET if sheet.get(key, "").strip()]
    facts += [(words["report.date"], date.today().isoformat()), (words["report.program"], f"Geocore {__version__}")]
    verdicts = [(words[f"tool.{section.tool}"], section.report.verdict.text(language)) for section in sections]
    scripts = [plotly, _DRAW] if plotly else []
    hashes = " ".join(
        f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'" for script in scripts
    )
    policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:" + (
        f"; script-src {hashes}" if hashes else ""
    )
    style = Path(__file__).with_name("document.css").read_text(encoding="utf-8")
    return "\n".join(
        [
            f'<!doctype html><html lang="{language}"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"{_tag('title', title)}<style>{style}</style></head><body><main>",
            _tag("p", f"Geocore · {words['report.title']}", "brand") + _tag("h1", title) + _pairs(facts),
            _tag("h3", words["report.summary"]) + _pairs(verdicts) if len(sections) > 1 else "",
            *(_section(number, section, language, images) for number, section in enumerate(sections, 1)),
            "</main>",
            *(f"<script>{script}</script>" for script in scripts),
            "</body></html>\n",
        ]
    )


def _tag(name: str, text: str, style: str = "") -> str:
    """The only way in which text gets into the document."""
    attribute = f' class="{style}"' if style else ""
    return f"<{name}{attribute}>{escape(text)}</{name}>"


def _pairs(rows: Iterable[tuple[str, ...]], style: str = "") -> str:
    body = "".join(f"<tr>{_tag('th', row[0])}{''.join(_tag('td', cell) for cell in row[1:])}</tr>" for row in rows)
    return f'<table class="pairs {style}">{body}</table>'


def _list(title: str, items: list[str], style: str = "") -> str:
    return _tag("h3", title) + f"<ul>{''.join(_tag('li', item, style) for item in items)}</ul>" if items else ""


def _section(number: int, section: Section, language: str, images: Mapping[str, str] | None) -> str:
    words, view = catalogue(language), report_view(section.report, language, page_rows=None)
    settings = [
        (label.text(language), v.text(language) if isinstance(v, Message) else v) for label, v in section.settings
    ]
    questions = [question.text(language) for question in section.report.open_questions]
    return "\n".join(
        [
            "<section>" + _tag("h2", f"{number}. {words[f'tool.{section.tool}']}"),
            _tag("p", view["verdict"], f"verdict {view['assessment']}"),
            _tag("p", view["route"]),
            _tag("h3", words["report.checks"]) + _checks(view["checks"], language),
            _list(words["report.warnings"], questions + view["warnings"], "warning"),
            _tag("h3", words["report.summary"]) + _pairs((f["label"], f["text"], f["about"]) for f in view["summary"]),
            _list(words["report.left_out"], view["leftOut"] or [words["report.nothing_left_out"]]),
            _tag("h3", words["report.method"])
            + _tag("p", words[f"method.{section.tool}"])
            + _pairs(settings, "settings"),
            _list(words["report.notes"], view["notes"]),
            *_charts(section, language, images),
            *map(_table, view["tables"]),
            *(_tag("h3", text["label"]) + _tag("pre", text["text"]) for text in view["texts"]),
            *(_input(label, text, language) for label, text in section.inputs),
            "</section>",
        ]
    )


def _checks(checks: list[dict[str, Any]], language: str) -> str:
    words = catalogue(language)
    rows = (
        _tag("th", one["title"]) + _tag("td", words[f"state.{one['state']}"], one["state"]) + _tag("td", one["text"])
        for one in checks
    )
    return f'<table class="pairs checks">{"".join(f"<tr>{row}</tr>" for row in rows)}</table>'


def _charts(section: Section, language: str, images: Mapping[str, str] | None) -> Iterable[str]:
    words = catalogue(language)
    for chart in section.report.charts:
        if not chart.printable:
            continue
        title = words[f"chart.{chart.topic}"]
        if images is None:
            drawing = f'<div data-figure="{escape(json.dumps(chart_view(chart, language)["figure"]))}"></div>'
        else:
            drawing = f'<img alt="{escape(title)}" src="{escape(images[f"{section.tool}.{chart.topic}"])}">'
        yield f"<figure>{_tag('h3', title)}{drawing}{_tag('figcaption', words[f'about.{chart.topic}'])}</figure>"


def _table(view: dict[str, Any]) -> str:
    styles = ["number" if column["numeric"] else "" for column in view["columns"]]
    head = "".join(_tag("th", column["label"], style) for column, style in zip(view["columns"], styles, strict=True))
    rows = [
        ('<tr class="flagged">' if row["flagged"] else "<tr>")
        + "".join(map(_tag, ["td"] * len(styles), row["cells"], styles))
        + "</tr>"
        for row in view["rows"]
    ]
    classes = ["data"]
    if len(styles) > 9:
        classes.append("wide")
    if len(styles) > 12:
        classes.append("dense")
    if len(rows) < 15:
        classes.append("short")
    return "".join(
        [
            _tag("h3", view["title"]) + _tag("p", view["about"], "about"),
            _tag("p", view["caption"], "caption") if view["caption"] else "",
            f'<table class="{" ".join(classes)}">',
            f"<thead><tr>{head}</tr></thead><tbody>",
            "\n".join(rows) + "</tbody></table>",
        ]
    )


def _input(label: Message, text: str, language: str) -> str:
    lines = text.rstrip().split("\n")
    digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()
    rest = Message("report.input_cut", count=len(lines) - _INPUT_LINES, digest=digest).text(language)
    narrow = len(lines) > 40 and max(map(len, lines[:_INPUT_LINES])) < 45
    return (
        _tag("h3", Message("report.input", label=label).text(language))
        + _tag("pre", "\n".join(lines[:_INPUT_LINES]), "columns" if narrow else "")
        + (_tag("p", rest, "about") if len(lines) > _INPUT_LINES else "")
    )
