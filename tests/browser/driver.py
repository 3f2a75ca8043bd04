"""A dashboard on loopback, and the few moves that the browser tests and benchmarks make in it."""

import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

from playwright.sync_api import expect

_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_USUAL_PLACES = (
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
)
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
# Each is followed by the port.
FISHSTOCK = (sys.executable, "-m", "fishstock_ui", "--no-browser", "--port")
STREAMLIT_RUN = (
    sys.executable,
    "-m",
    "streamlit",
    "run",
    "app.py",
    "--server.headless=true",
    "--server.port",
)
WINDOW = {"width": 1366, "height": 768}
PATIENCE_MS = 60_000
expect.set_options(timeout=PATIENCE_MS)


def find_chrome():
    candidates = (os.environ.get("FISHSTOCK_CHROME"), *map(shutil.which, _BROWSERS), *_USUAL_PLACES)
    return next((path for path in candidates if path and Path(path).is_file()), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=find_chrome(), args=_QUIET)


class Server:
    def __init__(self, home, command=FISHSTOCK, cwd=None, **environment):
        self.home = Path(home)
        self.command = command
        self.cwd = cwd or Path(__file__).resolve().parents[2]
        self.environment = os.environ | {"FISHSTOCK_HOME": str(home)} | environment
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        self.process = subprocess.Popen(
            [*self.command, str(self.port)],
            env=self.environment,
            cwd=self.cwd,
            stdout=subprocess.DEVNULL,
        )
        for _ in range(600):
            assert self.process.poll() is None, "the dashboard stopped while starting"
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            time.sleep(0.1)
        self.stop()
        raise TimeoutError("the dashboard did not start")

    def stop(self):
        self.process.kill()
        self.process.wait()


def settle(page, quiet_ms=350):
    """Wait until the page has stopped running for a moment."""
    page.wait_for_function(
        """quiet => {
            const app = document.querySelector('[data-testid="stApp"]');
            const idle = app?.dataset.testScriptState === 'notRunning' && document.querySelector('h1')
                && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]');
            window.idleSince = idle ? window.idleSince || Date.now() : 0;
            if (idle && Date.now() - window.idleSince > quiet) { window.idleSince = 0; return true; }
        }""",
        arg=quiet_ms,
        timeout=PATIENCE_MS,
        polling=50,
    )


def visit(page, url):
    page.goto(url)
    settle(page)


def sign_in(page, address):
    """Press Sign in, and give this address to the provider of tests/office.py."""
    page.get_by_role("button", name="Sign in").click()
    page.get_by_placeholder("sub").fill(address)
    page.get_by_role("button", name="Authorize").click()
    settle(page)


def go(page, title):
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=title, exact=True).click()
    expect(page.locator("h1")).to_have_text("Fishstock" if title == "Start" else title)
    settle(page)


def tab(page, title):
    page.get_by_role("tab", name=title, exact=True).click()
    settle(page)


def click(page, label):
    page.get_by_role("button", name=label).first.click()
    settle(page)


def fill(page, label, typed):
    box = page.get_by_label(label, exact=True)
    box.fill(str(typed))
    box.press("Tab")
    settle(page)


def select(page, label, option):
    page.get_by_test_id("stSelectbox").filter(has=page.get_by_text(label, exact=True)).locator(
        "input"
    ).click()
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def file(name, content):
    return {
        "name": name,
        "mimeType": "text/csv",
        "buffer": content.encode() if isinstance(content, str) else content,
    }


def upload(page, files):
    page.locator("input[type=file]").first.set_input_files(files)
    expect(page.locator(".fs-lead, .fs-error").first).to_be_visible()
    settle(page)


def download(page, button):
    with page.expect_download(timeout=PATIENCE_MS) as waiting:
        button.click()
    return Path(waiting.value.path()).read_bytes()


def lead(page):
    return page.locator(".fs-lead").first


def main(page):
    return page.get_by_test_id("stMain")
