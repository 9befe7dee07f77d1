"""Runs the code in the manual, page by page, each in a folder of its own."""

import re
import shlex

import pytest

from tests.helpers import ROOT, blocks, cli, run_examples

TUTORIAL = ROOT / "docs" / "tutorial.md"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page) and page != TUTORIAL],
    ids=lambda page: page.stem,
)
def test_code_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run_examples(page, tmp_path) > 0


def test_the_tutorial_shows_what_its_code_prints(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names, steps = {}, blocks(TUTORIAL)
    for (language, code), following in zip(steps, [*steps[1:], ("", "")], strict=True):
        shown = following[1] if following[0] == "text" else ""
        if language == "toml":
            (tmp_path / "fair.toml").write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, names)
            assert capsys.readouterr().out.strip() == shown.strip()
        elif language == "sh":  # the page shows an excerpt, wrapped to its own width
            printed = cli(*shlex.split(code)[1:]).stdout
            assert shown
            assert " ".join(shown.split()) in " ".join(printed.split())
    pictures = re.findall(r"\]\((.*\.png)\)", TUTORIAL.read_text(encoding="utf-8"))
    assert sorted(pictures) == sorted(file.name for file in tmp_path.glob("*.png"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
