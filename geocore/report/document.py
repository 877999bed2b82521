"""The report to hand in: one HTML file that needs nothing else and prints on A4."""

import base64
import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from geocore.messages import Message, catalogue
from geocore.report import front
from geocore.report.cells import label_text
from geocore.report.markup import css_text, pairs, table, tag, titled_list
from geocore.report.model import Chart, Report, Table
from geocore.report.view import chart_view, report_view, table_view
from geocore.version import __version__

_INPUT_LINES = 600
_DRAW = """for (const box of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = JSON.parse(box.dataset.figure);
  await Plotly.newPlot(box, data, { ...layout, width: 660, height: 400 }, { staticPlot: true });
  placeLabels(box);
}"""
Images = Mapping[str, Mapping[str, str]]  # by job and chart


@dataclass(frozen=True)
class Form:
    project: str
    sheet: Mapping[str, str]
    language: str
    full: bool = True


@dataclass(frozen=True)
class Section:
    """One job's part. It stands by itself, from a first page of its own."""

    id: str
    name: str
    tool: str
    report: Report
    settings: list[tuple[Message, Message | str]]
    inputs: list[tuple[Message, str]]


def printed_charts(report: Report, full: bool) -> list[Chart]:
    return [chart for chart in report.charts if chart.printable and (full or chart.essential)]


def document(sections: list[Section], form: Form, images: Images | None = None, plotly: str = "") -> str:
    """Charts are the `images` that the page drew, or else are drawn by the `plotly` script."""
    words, folder = catalogue(form.language), Path(__file__).parent
    names = [form.project.strip(), sections[0].name if len(sections) == 1 else ""]
    title = " - ".join(filter(None, names)) or words["report.title"]
    scripts = {}
    if plotly:
        scripts = {"script": plotly, 'script type="module"': (folder / "labels.js").read_text(encoding="utf-8") + _DRAW}
    policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
    if scripts:
        digests = (base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts.values())
        policy += "; script-src " + " ".join(f"'sha256-{digest}'" for digest in digests)
    style = (folder / "document.css").read_text(encoding="utf-8")
    style += "".join(_running_foot(number, section, form) for number, section in enumerate(sections, 1))
    return "\n".join(
        [
            f'<!doctype html><html lang="{form.language}"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"{tag('title', title)}<style>{style}</style></head><body><main>",
            *(_section(section, form, images) for section in sections),
            "</main>",
            *(f"<{opening}>{script}</script>" for opening, script in scripts.items()),
            "</body></html>\n",
        ]
    )


def _running_foot(number: int, section: Section, form: Form) -> str:
    text = " · ".join(name[:50] for name in (form.project.strip(), section.name, f"Geocore {__version__}") if name)
    return (
        f"section:nth-of-type({number}) {{ page: job{number}; }}\n"
        f"@page job{number} {{ @bottom-left {{ content: {css_text(text)}; }} }}\n"
    )


def _section(section: Section, form: Form, images: Images | None) -> str:
    report, language, words = section.report, form.language, catalogue(form.language)
    assert report.paper
    paper, view, done = report.paper(report), report_view(report, language, page_rows=0), words[f"title.{section.tool}"]
    warnings = [question.text(language) for question in report.open_questions] + view["warnings"]
    remarks, long_remarks = front.remarks(
        {words["report.warnings"]: warnings, words["report.left_out"]: view["leftOut"]}, language
    )
    notes = form.sheet.get("notes", "").strip()

    def tables(some: Iterable[Table]) -> list[str]:
        return [table(table_view(one, language)) for one in some if len(one)]

    parts = [
        '<section><div class="front">',
        tag("p", f"{words['report.title']} · Geocore {__version__}", "brand"),
        tag("h1", f"{done} – {section.name}" if section.name else done),
        tag("p", paper.direction.text(language), "direction"),
        front.sheet_facts(form.project, form.sheet, language),
        tag("p", view["verdict"], f"verdict {view['assessment']}"),
        tag("p", view["route"], "about"),
        front.main_result(paper, view, language),
        front.checks(view, language),
        remarks,
        front.signatures(form.sheet, language),
        "</div>",
        tag("h3", words["sheet.notes"]) + tag("p", notes, "caption") if notes else "",
        long_remarks,
        *tables(paper.basis),
        *(_chart(section, chart, language, images) for chart in printed_charts(report, form.full)),
        *tables(one for one in paper.results if not any(one is lead and front.is_whole(one) for lead in paper.lead)),
    ]
    if form.full:
        parts += [
            tag("h2", words["report.details"]),
            *tables(one for one in report.tables if one.key not in paper.covered),
            *_method(section, view, language),
            *(_input(label, text, language) for label, text in section.inputs),
        ]
    return "\n".join([*parts, "</section>"])


def _method(section: Section, view: dict[str, Any], language: str) -> list[str]:
    words = catalogue(language)
    settings = [(label.text(language), label_text(value, language)) for label, value in section.settings]
    figures = [(one["label"], one["text"], one["about"]) for one in view["summary"]]
    return [
        tag("h3", words["report.method"]) + tag("p", words[f"method.{section.tool}"]) + pairs(settings, "settings"),
        tag("h3", words["report.summary"]) + pairs(figures) if figures else "",
        titled_list(
            words["report.notes"], view["notes"] + ([] if view["leftOut"] else [words["report.nothing_left_out"]])
        ),
        *(tag("h3", text["label"]) + tag("pre", text["text"]) for text in view["texts"]),
    ]


def _chart(section: Section, chart: Chart, language: str, images: Images | None) -> str:
    words = catalogue(language)
    title = words[f"chart.{chart.topic}"]
    if images is None:
        drawing = f'<div data-figure="{escape(json.dumps(chart_view(chart, language)["figure"]))}"></div>'
    else:
        drawing = f'<img alt="{escape(title)}" src="{escape(images[section.id][chart.topic])}">'
    return f"<figure>{tag('h3', title)}{drawing}{tag('figcaption', words[f'about.{chart.topic}'])}</figure>"


def _input(label: Message, text: str, language: str) -> str:
    lines = text.rstrip().split("\n")
    digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()
    rest = Message("report.input_cut", count=len(lines) - _INPUT_LINES, digest=digest).text(language)
    narrow = len(lines) > 40 and max(map(len, lines[:_INPUT_LINES])) < 45
    return (
        tag("h3", Message("report.input", label=label).text(language))
        + tag("pre", "\n".join(lines[:_INPUT_LINES]), "columns" if narrow else "")
        + (tag("p", rest, "about") if len(lines) > _INPUT_LINES else "")
    )
