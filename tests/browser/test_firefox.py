"""The main path in Firefox. Playwright drives only its own build, so this speaks WebDriver BiDi."""

import itertools
import json
import re
import shutil
import subprocess
import time

import pytest
from websockets.sync.client import connect

from tests.reference import shared_path, unavailable

_IDLE = "document.querySelector('[data-test-script-state=\"notRunning\"]')"
_ANSWER = "document.querySelector('.callout.answer')?.innerText"
_PREFERENCES = {"browser.download.folderList": 2, "browser.download.useDownloadDir": True}


class Firefox:
    def __init__(self, socket):
        self.socket, self.numbers = socket, itertools.count(1)
        self.send("session.new", capabilities={})
        self.context = self.send("browsingContext.create", type="tab")["context"]
        size = {"width": 1440, "height": 1000}
        self.send("browsingContext.setViewport", context=self.context, viewport=size)

    def send(self, method, **params):
        number = next(self.numbers)
        self.socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv(120))).get("id") != number:
            pass
        assert reply["type"] == "success", reply
        return reply["result"]

    def open(self, address):
        self.send("browsingContext.navigate", context=self.context, url=address, wait="complete")

    def until(self, expression):
        """What the expression gives, once that is something and the page is idle."""
        asked = {"target": {"context": self.context}, "awaitPromise": False}
        for _ in range(900):
            found = self.send("script.evaluate", expression=f"{_IDLE} && ({expression})", **asked)
            found = found.get("result", {})
            if found.get("type") == "node" or found.get("value"):
                return found
            time.sleep(0.2)
        raise AssertionError(f"Never true: {expression}")

    def answer_with(self, words):
        return self.until(f"{_ANSWER}?.includes({json.dumps(words)}) && {_ANSWER}")["value"]

    def click(self, tag, words):
        holds = f"each => each.offsetParent && each.innerText.includes({json.dumps(words)})"
        found = f"[...document.querySelectorAll('{tag}')].find({holds})"
        self.until(f"(found => found && (found.click(), true))({found})")

    def upload(self, path):
        box = {"sharedId": self.until("document.querySelector('input[type=file]')")["sharedId"]}
        self.send("input.setFiles", context=self.context, element=box, files=[str(path)])


@pytest.fixture
def firefox(tmp_path):
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        unavailable("This needs Firefox on the PATH")
    (profile := tmp_path / "profile").mkdir()
    preferences = _PREFERENCES | {"browser.download.dir": str(tmp_path)}
    lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in preferences.items())
    (profile / "user.js").write_text("".join(lines))
    flags = ["--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
    with subprocess.Popen([program, *flags], stderr=subprocess.PIPE, text=True) as process:
        try:
            address = next(m[0] for line in process.stderr if (m := re.search(r"ws://\S+", line)))
            with connect(f"{address}/session", proxy=None, max_size=None) as socket:
                yield Firefox(socket)
        finally:
            process.terminate()


def test_upload_choose_a_model_change_a_setting_reload_and_download(firefox, address, tmp_path):
    firefox.open(address)
    firefox.answer_with("gather in North")
    firefox.until("document.querySelectorAll('.js-plotly-plot .point').length > 10")
    firefox.upload(shared_path("eia_spot_daily.csv"))
    firefox.answer_with("With prices to")
    firefox.click("a", "Early warning")
    firefox.answer_with("chance of a rise")
    firefox.click("label", "Price falls")
    falls = firefox.answer_with("chance of a fall")
    firefox.until("document.querySelector('.js-plotly-plot .js-line')?.getTotalLength() > 500")
    firefox.open(f"{address}/early-warning")
    assert firefox.answer_with("chance of a fall") == falls
    firefox.click("a", "Report")
    firefox.click("button", "Bulletin (Word)")
    for _ in range(300):
        if (tmp_path / "bulletin.docx").exists() and not list(tmp_path.glob("*.part")):
            break
        time.sleep(0.2)
    assert (tmp_path / "bulletin.docx").read_bytes().startswith(b"PK")
