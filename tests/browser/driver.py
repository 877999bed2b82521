"""The page as a user works it."""

import json
from pathlib import Path

from playwright.sync_api import expect

from geocore.messages import catalogue

PATIENCE = 120_000  # milliseconds; only a hang should reach it
expect.set_options(timeout=PATIENCE / 2)
CATCH_PRINTING = """() => {
  window.printing = new Promise((resolve) => {
    const caught = ({ target }) => {
      if (target.id === "printed") target.contentWindow.print = () => resolve(target.srcdoc);
    };
    document.addEventListener("load", caught, true);
  });
}"""


class Workbench:
    def __init__(self, page, language="en"):
        self.page, self.words, self.tool = page, catalogue(language), "transform"

    @property
    def panel(self):
        return self.page.locator(f"#panel-{self.tool}")

    def wait(self):
        self.page.wait_for_selector("html[data-state=ready], html[data-state=error]")
        return self

    def go(self, tool):
        self.tool = tool
        self.page.click(f"#tab-{tool}")
        return self

    def field(self, key):
        return self.page.locator(f"#{self.tool}-{key}")

    def enter(self, **values):
        for key, value in values.items():
            field = self.field(key.rstrip("_"))
            if not field.is_visible():
                self.panel.locator("details", has=self.page.locator(f"#{self.tool}-{key}")).locator("summary").click()
            if isinstance(value, bool):
                field.set_checked(value)
            elif field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(value)
            else:
                field.fill(value)
                if field.get_attribute("role") == "combobox":
                    field.press("Escape")  # its list would cover the next field
        return self

    def pick(self, key, words="", value=None):
        """A system from the list that opens under its field: the first, unless a `value` is named."""
        self.field(key).click()
        self.field(key).press_sequentially(words)
        rows = self.page.locator(f"#{self.tool}-{key}-list [data-value]")
        if words:
            expect(rows.first).to_have_attribute("aria-selected", "true")
        (rows.and_(self.page.locator(f'[data-value="{value}"]')) if value else rows.first).click()
        return self

    def paste(self, key, text):
        """Through the clipboard, as from a spreadsheet."""
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.field(key).press("ControlOrMeta+v")
        return self

    def press(self, key, within=None):
        (within or self.panel).get_by_role("button", name=self.words[f"page.{key}"], exact=True).click()
        return self

    def mend(self, check):
        """Take the first action that a check offers."""
        self.panel.locator(f"[data-check={check}] button").first.click()
        return self.wait()

    def compute(self, **values):
        return self.enter(**values).press("compute").wait()

    def example(self, key=None):
        if key:
            self.field("example").select_option(key)
        return self.press("load_example").compute()

    def send(self, tool, key, job=None):
        label = f"{self.words[f'tool.{tool}']}: {self.words[f'input.{tool}.{key}']}"
        self.panel.locator(".send select").first.select_option(label=label)
        if job is not None:
            self.panel.locator(".send select").last.select_option(label=job)
        self.press("send").wait().tool = tool
        expect(self.panel).to_be_visible()
        return self

    @property
    def jobs(self):
        return self.page.locator("#jobs button > :first-child")

    def show_job(self, name):
        self.jobs.get_by_text(name, exact=True).click()
        return self

    def name_job(self, action, name):
        """With "new", "duplicate" or "rename"."""
        self.page.click(f"#{action}-job")
        self.page.keyboard.insert_text(name)
        self.page.keyboard.press("Enter")
        return self

    def grid(self, key):
        """The input, enlarged as a grid."""
        self.panel.locator(f".input:has(#{self.tool}-{key})").get_by_role(
            "button", name=self.words["page.enlarge"]
        ).click()
        self.page.click("#as-grid")
        return self.page.locator(".grid")

    def project(self):
        return json.loads(self.download("#save-project"))

    def printed(self, only=None, form="short"):
        """The document that Print hands to the browser."""
        self.page.click("#show-report")
        for row in self.page.locator("#report-jobs label").all() if only else ():
            row.locator("input").set_checked(row.inner_text().startswith(only))
        self.page.select_option("#report-form", form)
        self.page.evaluate(CATCH_PRINTING)
        self.page.click("#print-report")
        return self.page.evaluate("window.printing")

    @property
    def verdict(self):
        return self.panel.locator(".verdict:visible").first.inner_text()

    def figure(self, key):
        return self.panel.locator(f"[data-figure={key}]").inner_text()

    def table(self, key):
        """The rows on show, each by its headings."""
        script = "table => [...table.rows].map(row => [...row.cells].map(cell => cell.textContent))"
        head, *body = self.panel.locator(f"[data-table={key}] table").evaluate(script)
        return [dict(zip(head, row, strict=True)) for row in body]

    def row(self, key, name):
        return next(row for row in self.table(key) if name in list(row.values())[:2])

    def tick_box(self, name):
        return self.panel.get_by_role("checkbox", name=f"{self.words['column.use']}: {name}", exact=True)

    def chart(self, key):
        """Scrolled to, and so drawn."""
        card = self.panel.locator(f"[data-chart={key}]")
        card.locator(".plot").scroll_into_view_if_needed()
        card.locator(".plot:not(.waiting)").wait_for()
        return card

    def charts(self):
        return [self.chart(one.get_attribute("data-chart")) for one in self.panel.locator("[data-chart]").all()]

    def download(self, selector):
        with self.page.expect_download() as download:
            self.page.locator(f"{selector}:visible").click()
        return Path(download.value.path()).read_bytes()

    def open_file(self, data, key=None, name="file.txt", adding=False):
        """Into one input, or as a project."""
        picker = f".input:has(#{self.tool}-{key}) input[type=file]" if key else "header input[type=file]"
        self.page.locator(picker).nth(-1 if adding else 0).set_input_files(
            {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        )
        expect(self.page.locator("#notices")).to_contain_text(name)
        return self.wait()

    def kept(self):
        expect(self.page.locator("#saved")).to_have_attribute("data-text", "page.saved")
        return self
