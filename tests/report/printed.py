"""A printed report, read back."""

from html.parser import HTMLParser

from geocore.project.jobs import Stored
from geocore.project.results import compute
from geocore.report.document import Form, document


class Printed(HTMLParser):
    """`front` is the text of the first page, and `tables` has the rows of each by its title."""

    def __init__(self, job, language="en", full=True, name="", sheet=None):
        super().__init__()
        self.tags, self.text, self.front, self.tables, self._title, self._open = [], "", None, {}, "", ""
        section = compute(Stored("a", job.tool.name, name, job.state), job, {}).section()
        self.feed(document([section], Form(name, sheet or {}, language, full)))

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self._open = tag
        if tag == "table":
            self.tables.setdefault(self._title, [])
        elif tag == "tr":
            self.tables[self._title].append([])
        elif tag in ("th", "td"):
            self.tables[self._title][-1].append("")

    def handle_endtag(self, tag):
        if tag == "small":  # under a line for a signature
            self.front = self.text
        self._open = ""

    def handle_data(self, data):
        if self._open in ("th", "td"):
            self.tables[self._title][-1][-1] += data
        elif self._open == "h3":
            self._title = data
        if self._open != "style":
            self.text += data + "\n"

    def rows(self, title):
        head, *body = self.tables[title]
        return [dict(zip(head, row, strict=True)) for row in body if row != head]
