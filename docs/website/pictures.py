"""Remakes the manual's pictures and notebook: `make pictures`, or with `ONLY=tutorial`.

It runs the code that the tutorial and the gallery show, so each picture is what its lines make.
Pages are photographed in Chromium, from $CHROMIUM or the PATH. docs/history.png is costly, and
comes from benchmarks/history.py.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir, contextmanager
from pathlib import Path

import matplotlib
import nbformat
from nbclient import NotebookClient
from PIL import Image
from playwright.sync_api import sync_playwright

from tests.helpers import COMMAND, ROOT, blocks, free_port, is_listening, started, wait_until

DOCS = ROOT / "docs"
PAGE_WINDOW = {"width": 1000, "height": 740}
DASHBOARD_WINDOW = {"width": 1440, "height": 1182}


def run_code(page):
    """Run a page's blocks in the working directory, the slow ones too."""
    names = {}
    for language, code in blocks(page):
        if language in ("python", "py"):
            with matplotlib.rc_context({"savefig.dpi": 120}):
                exec(code, names)
        elif language == "toml":
            [file] = re.findall(r"Save this as `(.*?)`", page.read_text("utf-8"))
            Path(file).write_text(code, "utf-8")
        elif language in ("sh", "console"):
            for line in re.findall("^seqauction (.*)", code, re.M):
                subprocess.run([*COMMAND, *shlex.split(line)], check=True)


@contextmanager
def window(size):
    chromium = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium).new_page(viewport=size)


def tutorial():
    run_code(DOCS / "tutorial.md")


def gallery():
    run_code(DOCS / "gallery.md")
    with window(PAGE_WINDOW) as page:
        for file in Path.cwd().glob("*.html"):
            page.goto(file.as_uri())
            page.screenshot(path=file.with_suffix(".png"))


def dashboard():
    port = free_port()
    with (
        started(*COMMAND, "serve", "--port", port, "--no-browser"),
        window(DASHBOARD_WINDOW) as page,
    ):
        wait_until(lambda: is_listening(port))
        page.set_default_timeout(120_000)
        page.goto(f"http://127.0.0.1:{port}")
        page.get_by_label("Rounds per step").select_option("50")
        page.get_by_role("button", name="Play").click()
        page.get_by_text("Round 100 of 100").wait_for()
        page.mouse.move(0, 0)
        page.wait_for_timeout(3000)  # for the charts to be drawn
        page.screenshot(path="dashboard.png")


def notebook():
    """Store the example notebook with fresh outputs, and no progress bars."""
    file = DOCS / "first-look.ipynb"
    example = nbformat.read(file, 4)
    quiet = os.environ | {"TQDM_DISABLE": "1"}
    NotebookClient(example, record_timing=False).execute(env=quiet)
    example.metadata.language_info = {"name": "python"}
    nbformat.write(example, file)


def keep(picture):
    """Store it in docs/ with 256 colours, which takes a third of the space."""
    small = Image.open(picture).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    small.save(DOCS / picture.name, optimize=True)
    print(f"docs/{picture.name}")


def main(chosen):
    makers = {maker.__name__: maker for maker in (tutorial, gallery, dashboard, notebook)}
    if unknown := set(chosen) - set(makers):
        sys.exit(f"No pictures are called {', '.join(unknown)}. Choose from {', '.join(makers)}.")
    for name in chosen or makers:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            makers[name]()
            for picture in sorted(Path(folder).glob("*.png")):
                keep(picture)


if __name__ == "__main__":
    main(sys.argv[1:])
