"""Fresh browsers on the built page, and on stock Pyodide."""

import re
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, Playwright

from builder.browsers import QUIET, find_browser
from builder.downloads import PYODIDE, wasm_wheels
from builder.environment import DIST
from builder.server import make_server

_STOCK = """<script type="module">
import { loadPyodide } from "./pyodide.mjs";
const pyodide = await loadPyodide();
await pyodide.loadPackage(["numpy", "scipy"]);
pyodide.runPython("import numpy, scipy.special, scipy.linalg, scipy.sparse.linalg, scipy.spatial");
window.seconds = performance.now() / 1000;
</script>"""


class Browsers:
    def __init__(self, playwright: Playwright, folder: Path) -> None:
        self._playwright = playwright
        shutil.copytree(DIST, folder / "geocore")
        shutil.copytree(PYODIDE, folder / "stock")
        for wheel in wasm_wheels(None):
            shutil.copy(wheel, folder / "stock")
        (folder / "stock" / "index.html").write_text(_STOCK)
        server = make_server(folder)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        self._base = f"http://127.0.0.1:{server.server_port}"
        self.editions = {"hosted": f"{self._base}/geocore/", "offline": (DIST / "geocore-offline.html").as_uri()}

    @contextmanager
    def _blank(self) -> Iterator[Page]:
        """A new process each time, so that nothing is cached."""
        with self._playwright.chromium.launch(executable_path=find_browser("chromium"), args=list(QUIET)) as browser:
            page = browser.new_page(viewport={"width": 1366, "height": 768}, locale="en")
            page.set_default_timeout(600_000)
            page.wait_for_timeout(1000)  # the browser's own start is no part of either time
            yield page

    def stock_start(self) -> float:
        with self._blank() as page:
            page.goto(f"{self._base}/stock/")
            return float(page.wait_for_function("window.seconds", polling=100).json_value())

    def cold_start(self, edition: str, tool: str) -> list[float]:
        with self._blank() as page:
            page.add_init_script(Path(__file__).with_name("page.js").read_text() + "window.result = firstResult();")
            page.goto(f"{self.editions[edition]}#{tool}")
            return page.evaluate("window.result")

    @contextmanager
    def tool(self, name: str) -> Iterator[Page]:
        """The hosted page after it has computed the tool's example, so that loading is over."""
        with self._blank() as page:
            page.add_init_script(path=Path(__file__).with_name("page.js"))
            page.goto(f"{self.editions['hosted']}#{name}")
            page.evaluate("firstResult()")
            page.wait_for_selector("#offline-ready")
            yield page


def peak_megabytes(page: Page) -> float:
    """Of the process that holds the page and its worker; NaN where the system is not Linux."""
    assert page.context.browser
    processes = page.context.browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    files = [Path(f"/proc/{one['id']}/status") for one in processes if one["type"] == "renderer"]
    peaks = [int(peak) for file in files if file.exists() for peak in re.findall(r"VmHWM:\s*(\d+)", file.read_text())]
    return max(peaks, default=float("nan")) * 1024 / 1e6
