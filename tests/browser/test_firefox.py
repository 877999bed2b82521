"""The offline file in the installed Firefox. Playwright drives only its own build, so this speaks WebDriver BiDi."""

import json
import subprocess

import pytest
from websockets.sync.client import connect

from builder.browsers import find_browser
from builder.environment import DIST
from tests.browser.driver import PATIENCE
from tests.support import example

COMPUTE = """async (tool, input, text) => {
  document.getElementById(`tab-${tool}`).click();
  const panel = document.getElementById(`panel-${tool}`), box = document.getElementById(`${tool}-${input}`);
  box.value = text;
  box.dispatchEvent(new Event("input"));
  panel.querySelector(".primary").click();
  while (!/ready|error/.test(document.documentElement.dataset.state)) await new Promise((go) => setTimeout(go, 50));
  for (const plot of panel.querySelectorAll(".plot")) {
    plot.scrollIntoView();
    while (plot.matches(".waiting")) await new Promise((go) => setTimeout(go, 50));
  }
  const texts = (selector) => [...panel.querySelectorAll(selector)].map((one) => one.textContent);
  return JSON.stringify({ cells: texts("dd, td"), marks: texts(".plot .point").length });
}"""


class Session:
    def __init__(self, socket):
        self.socket, self.requests = socket, []

    def ask(self, method, **parameters):
        self.socket.send(json.dumps({"id": 1, "method": method, "params": parameters}))
        while (reply := json.loads(self.socket.recv(PATIENCE / 1000)))["type"] == "event":
            self.requests.append(reply["params"]["request"]["url"][:80])
        assert reply["type"] == "success", reply
        return reply["result"]


@pytest.fixture
def firefox(tmp_path):
    if not (program := find_browser("firefox")):
        pytest.skip("Firefox is not installed")
    (tmp_path / "user.js").write_text('user_pref("intl.accept_languages", "en");')
    command = [program, "--headless", "--no-remote", "--profile", tmp_path, "--remote-debugging-port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        try:
            address = next(line.split()[-1] for line in process.stdout if "BiDi listening" in line)
            with connect(f"{address}/session", max_size=None, proxy=None) as socket:
                yield Session(socket)
        finally:
            process.terminate()


def test_the_offline_file(firefox):
    firefox.ask("session.new", capabilities={})
    tab = firefox.ask("browsingContext.create", type="tab")["context"]
    firefox.ask("session.subscribe", events=["network.beforeRequestSent"], contexts=[tab])
    firefox.ask("browsingContext.navigate", context=tab, url=(DIST / "geocore-offline.html").as_uri(), wait="complete")

    def compute(*arguments):
        expression = f"({COMPUTE})(...{json.dumps(arguments)})"
        reply = firefox.ask("script.evaluate", expression=expression, target={"context": tab}, awaitPromise=True)
        return json.loads(reply["result"]["value"])

    shown = compute("transform", "common", example("idil_common_points"))
    assert {"15.7 mm", "1.51", "1.64", "0.77"} <= set(shown["cells"]) and shown["marks"] >= 10
    assert "5.512 mm/√km" in compute("level", "observations", example("idil_levelling"))["cells"]
    kept = 'document.getElementById("saved").dataset.text'
    assert (
        firefox.ask("script.evaluate", expression=kept, target={"context": tab}, awaitPromise=False)["result"]["value"]
        == "page.saved"
    )
    assert [url for url in firefox.requests if not url.startswith(("file:", "blob:", "data:"))] == []
