"""A running dashboard, and the things that a user does to it."""

import contextlib
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import expect

ROOT = Path(__file__).resolve().parents[1]
PATIENCE_MS = 180_000  # the first run compiles the kernels
_NO_PROXY = urllib.request.build_opener(urllib.request.ProxyHandler({}))
# A busy server can take long to say that it has begun a run.
_NOTE_REQUESTS = """
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (message) {
  window.isUnanswered = true;
  this.addEventListener("message", () => (window.isUnanswered = false), { once: true });
  send.call(this, message);
};"""
# Idle at every look, since a page that runs itself again is idle for a moment in between.
_STAYED_IDLE = """() => {
  const isIdle = document.querySelector('[data-test-script-state="notRunning"]');
  window.idleLooks = isIdle && !window.isUnanswered ? (window.idleLooks ?? 0) + 1 : 0;
  return idleLooks >= 20;
}"""

expect.set_options(timeout=60_000)


def chromium_path():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextlib.contextmanager
def serving(command=(sys.executable, "-m", "dashboard.cli"), cwd=ROOT, port=None):
    """Start the dashboard on a free local port. Yields its address and its process."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = port or probe.getsockname()[1]
    flags = ["--no-browser", "--host", "127.0.0.1", "--port", str(port)]
    process = subprocess.Popen([*command, *flags], cwd=cwd, stdout=subprocess.DEVNULL)
    address = f"http://127.0.0.1:{port}"
    try:
        _wait_until_up(address, process)
        yield address, process
    finally:
        process.kill()
        process.wait()


def _wait_until_up(address, process):
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(OSError), _NO_PROXY.open(f"{address}/_stcore/health", timeout=5):
            return
        time.sleep(0.05)
    raise RuntimeError("The dashboard did not start")


class Dashboard:
    """One browser session. Each action returns once the page has finished running."""

    def __init__(self, browser, address, width=1440, height=1000, theme="light"):
        size = {"width": width, "height": height}
        self.page = browser.new_context(viewport=size, color_scheme=theme).new_page()
        self.page.set_default_timeout(60_000)
        self.page.add_init_script(_NOTE_REQUESTS)
        self.address = address

    def close(self):
        self.page.context.close()

    def open(self, path=""):
        """As a new visitor."""
        self.page.goto("about:blank")
        self.page.context.clear_cookies()
        self.page.goto(f"{self.address}/{path}")
        self.page.locator("h1").wait_for(timeout=PATIENCE_MS)
        return self.settle()

    def reload(self):
        self.page.reload()
        self.page.locator("h1").wait_for(timeout=PATIENCE_MS)
        return self.settle()

    def settle(self):
        self.page.evaluate("window.idleLooks = 0")
        self.page.wait_for_function(_STAYED_IDLE, polling=25, timeout=PATIENCE_MS)
        expect(self.page.get_by_test_id("stException")).to_have_count(0)
        assert "a fault in Commodity Risk" not in self.text()
        return self

    def go(self, title):
        """Another page, in the same session."""
        self.page.get_by_role("link", name=title, exact=True).first.click()
        expect(self.page.locator("h1")).to_have_text(title)
        return self.settle()

    def tab(self, title):
        self.page.get_by_role("tab", name=title, exact=True).click()
        return self.settle()

    def click(self, text):
        self.page.get_by_text(text, exact=True).first.click()
        return self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        box.blur()  # a list of several stays open otherwise
        return self.settle()

    def type(self, label, text):
        box = self.page.locator(f'input[aria-label="{label}"]')
        box.fill(text)
        box.press("Enter")
        return self.settle()

    def slide(self, label, key, times=1):
        for _ in range(times):
            self.page.get_by_role("slider", name=label).press(key)
        self.page.wait_for_timeout(500)  # a slider waits for the hand to stop
        return self.settle()

    def upload(self, *paths):
        box = self.page.locator('input[type="file"]').first.element_handle()
        box.set_input_files(paths)
        # The box is replaced by an empty one once the files have been taken.
        self.page.wait_for_function("box => !box.isConnected", arg=box, timeout=PATIENCE_MS)
        return self.settle()

    def download(self, button, within=None):
        """The bytes behind a button, `within` a block such as "chart-hill-plot"."""
        scope = self.page.locator(f".st-key-{within}") if within else self.page
        with self.page.expect_download(timeout=PATIENCE_MS) as download:
            scope.get_by_role("button", name=button).first.click()
        return Path(download.value.path()).read_bytes()

    def answer(self):
        return self.page.locator(".callout.answer").inner_text()

    def metrics(self):
        labels, values = (self.page.locator(f".metric .{part}") for part in ("label", "value"))
        return dict(zip(labels.all_inner_texts(), values.all_inner_texts(), strict=True))

    def notes(self):
        """Unfolds them."""
        folded = self.page.get_by_test_id("stExpander").filter(has_text="to keep in mind")
        if folded.locator("details").get_attribute("open") is None:
            folded.locator("summary").click()
        expect(folded.get_by_role("listitem").first).to_be_visible()
        return folded.inner_text()

    def text(self):
        return self.page.get_by_test_id("stMain").inner_text()

    def screenshot(self, path):
        """The whole page, however long."""
        size = self.page.viewport_size
        height = self.page.get_by_test_id("stMain").evaluate("main => main.scrollHeight")
        self.page.set_viewport_size(size | {"height": height})
        self.page.wait_for_timeout(1500)
        self.page.screenshot(path=path)
        self.page.set_viewport_size(size)
