"""A step of the dashboard in a real browser, against the release's."""

import os
import shutil
import statistics
import subprocess
from contextlib import ExitStack, contextmanager

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.release import SKIPPED, release_folder, running_in
from benchmarks.timing import faster, remark
from tests.helpers import COMMAND, ROOT, free_port, is_listening, wait_until

_TURNS = 11
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_WINDOW = {"width": 1400, "height": 1900}  # all of either page is in view, and so is painted

# The picture is finished with the first paint after the page's last change.
_TIME_A_STEP = """async (round) => {
  const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));
  let painted = Infinity;
  const changed = () => {
    painted = Infinity;
    requestAnimationFrame(() => setTimeout(() => (painted = performance.now())));
  };
  const changes = new MutationObserver(changed);
  changes.observe(document.body, { subtree: true, childList: true, characterData: true,
                                   attributeFilter: ["src"] });
  document.addEventListener("load", changed, true);
  const buttons = [...document.querySelectorAll("button")];
  const start = performance.now();
  buttons.find((button) => button.textContent.trim() === "Step").click();
  const shown = () => document.querySelector(".status").textContent.includes(`Round ${round} of`);
  while (!shown() || performance.now() - painted < 400) {
    if (performance.now() - start > 300000) throw Error(`round ${round} was never shown`);
    await pause(50);
  }
  changes.disconnect();
  document.removeEventListener("load", changed, true);
  return (painted - start) / 1000;
}"""


class _Dashboard:
    def __init__(self, page, server):
        self._page, self._server, self._round = page, psutil.Process(server.pid), 0

    def step(self, rounds=1):
        """The seconds from click to picture, and those of the server's CPU."""
        self._round += rounds
        before = self._cpu()
        return self._page.evaluate(_TIME_A_STEP, self._round), self._cpu() - before

    def skip(self, fifties):
        self._set_stride("50")
        for _ in range(fifties):
            self.step(50)
        self._set_stride("1")
        self.step()

    def _set_stride(self, rounds):
        page = self._page
        if page.locator("select").count():
            page.get_by_label("Rounds per step").select_option(rounds)
        else:
            page.locator(".v-select", has_text="Rounds per step").click()
            page.get_by_role("option", name=rounds, exact=True).click()
        page.wait_for_timeout(1500)

    def _cpu(self):
        return sum(self._server.cpu_times()[:2])


@contextmanager
def _served(folder, browser):
    port = free_port()
    words = [*COMMAND, "serve", "paper", "--port", str(port), "--no-browser"]
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(words, **silent, **running_in(folder)) as server:
        try:
            wait_until(lambda: is_listening(port))
            with browser.new_page(viewport=_WINDOW) as page:
                page.goto(f"http://127.0.0.1:{port}", timeout=120_000)
                page.locator(".status").wait_for(timeout=120_000)
                yield _Dashboard(page, server)
        finally:
            server.kill()


def step():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    chromium, release = next(filter(None, map(shutil.which, names)), None), release_folder()
    if not (chromium and release):
        yield remark(
            "a dashboard step", "skipped: no Chromium is installed" if release else SKIPPED
        )
        return
    with sync_playwright() as playwright, ExitStack() as stack:
        browser = playwright.chromium.launch(executable_path=chromium, args=_QUIET)
        sides = [stack.enter_context(_served(folder, browser)) for folder in (ROOT, release)]
        for when, fifties in ("first rounds", 0), ("after 250 rounds", 5):
            for side in sides:
                side.skip(fifties)  # this also warms it
            turns = [[side.step() for side in sides] for _ in range(_TURNS)]
            waits, cpus = [], []
            for own in zip(*turns, strict=True):
                waits.append(statistics.median(wait for wait, _ in own))
                cpus.append(statistics.mean(cpu for _, cpu in own))  # its clock is coarse
            work = f"a dashboard step of `paper`, {when}"
            yield faster(f"{work}: click to picture", waits[0], "the release", waits[1])
            yield faster(f"{work}: the server's CPU", cpus[0], "the release", cpus[1])
