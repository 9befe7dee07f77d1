import gc
import os
import shutil
from contextlib import contextmanager

import loky
import pytest
from hypothesis import HealthCheck, settings

from sim.jobs.startup import load_libraries
from tests.shared_pool import SharedPool

# With every library and test in memory, each search for garbage is slow.
load_libraries()
gc.set_threshold(500_000)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _shared_workers():
    """A worker process takes seconds to start, so one pool serves the studies of every test."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(loky, "ProcessPoolExecutor", SharedPool)
        yield


@pytest.fixture
def own_workers(monkeypatch):
    """For a test of how worker processes start and end."""
    monkeypatch.setattr(loky, "ProcessPoolExecutor", loky.process_executor.ProcessPoolExecutor)


@pytest.fixture
def blank_pictures(monkeypatch):
    """Plots are made but not drawn. Only for a test whose plots others draw."""
    monkeypatch.setattr("sim.views.drawing.figures.PlotFigure.savefig", lambda *_, **__: None)


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium, from $CHROMIUM or the PATH. CI must have one; elsewhere it is optional."""
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("SEQAUCTION_NEEDS_BROWSER") else pytest.skip
        give_up("no Chromium is installed")
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path, args=[*quiet, "--disable-gpu"])
        yield launched
        launched.close()


@pytest.fixture
def page(browser):
    """A page that fails the test on any console error, dialog or request to another machine."""
    with _watched_page(browser) as opened:
        yield opened


@pytest.fixture(scope="module")
def shared_page(browser):
    """The same, for a module's tests to share where it is slow to load."""
    with _watched_page(browser) as opened:
        yield opened


@contextmanager
def _watched_page(browser):
    opened, faults = browser.new_page(viewport={"width": 1500, "height": 1300}), []

    def keep_local(route):
        if route.request.url.startswith(("http://127.0.0.1:", "file:")):
            route.continue_()
        else:
            faults.append(route.request.url)
            route.abort()

    opened.route("**/*", keep_local)
    opened.on("console", lambda message: message.type == "error" and faults.append(message.text))
    opened.on("pageerror", lambda error: faults.append(str(error)))
    opened.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    yield opened
    opened.close()
    assert faults == []
