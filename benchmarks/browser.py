"""JupyterLab in a Chromium that Playwright can let go of while something is timed.

While it is connected, Playwright is sent a copy of every message between the page and the kernel.
On two cores that slows the page, and a reader's browser does no such thing.
"""

import json
import subprocess
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection

from tools.lab import CHROMIUM_FLAGS, PATIENCE_MS, Lab, chromium, jupyter_lab

_FINISHED = "finished"


def _wait_until(condition, what, seconds):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what}")
        time.sleep(2)


class UnwatchedLab(Lab):
    def __init__(self, playwright, port, root, address, token):
        self._playwright, self._port = playwright, port
        super().__init__(self._connect(), root, address, token)

    def run_unwatched(self, promise):
        """The result of a JavaScript promise, which runs with nothing connected to the page."""
        announce = f"() => location.hash = '{_FINISHED}'"
        self.page.evaluate(f"void (window.outcome = {promise}).finally({announce})")
        self._browser.close()  # This only disconnects: the process is not Playwright's.
        _wait_until(self._finished, "the page's script", seconds=600)
        self.drive(self._connect())
        return self.page.evaluate("window.outcome")

    def _connect(self):
        self._browser = self._playwright.chromium.connect_over_cdp(f"http://127.0.0.1:{self._port}")
        return self._browser.contexts[0].pages[0]

    def _finished(self):
        with closing(HTTPConnection("127.0.0.1", self._port)) as connection:
            connection.request("GET", "/json")
            tabs = json.load(connection.getresponse())
        return any(tab["url"].endswith(f"#{_FINISHED}") for tab in tabs)


@contextmanager
def unwatched_lab(folder):
    """An `UnwatchedLab` that serves an empty folder, with all its files in `folder`."""
    from playwright.sync_api import sync_playwright

    root, profile = folder / "notebooks", folder / "chromium"
    root.mkdir()
    command = [
        *(chromium(), *CHROMIUM_FLAGS, "--headless", "--no-sandbox", "--window-size=1280,863"),
        *("--remote-debugging-port=0", f"--user-data-dir={profile}", "about:blank"),
    ]
    with jupyter_lab(root, folder) as (address, token), sync_playwright() as playwright:
        browser = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        try:
            announcement = profile / "DevToolsActivePort"
            _wait_until(announcement.exists, "Chromium", seconds=PATIENCE_MS / 1000)
            port = int(announcement.read_text().split()[0])
            yield UnwatchedLab(playwright, port, root, address, token)
        finally:
            browser.terminate()
            browser.wait()
