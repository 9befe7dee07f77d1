"""The site's settings and theme, on two small pages. `make docs` builds the real ones."""

import pytest
from mkdocs.commands.build import build
from mkdocs.config import load_config
from mkdocs.exceptions import Abort

from tests.helpers import ROOT


def built(folder, link):
    (docs := folder / "docs").mkdir()
    (docs / "index.md").write_text(f"# Home\n\nSet a [reserve]({link}), or two.\n")
    (docs / "terms.md").write_text("# Terms\n\n## Tick\n\nMoney.\n\n## Reserve\n\nThe least bid.\n")
    folders = {"docs_dir": str(docs), "site_dir": str(folder / "site")}
    build(load_config(str(ROOT / ".mkdocs.yml"), nav=["index.md", "terms.md"], **folders))
    return folder / "site" / "index.html"


@pytest.mark.parametrize("link", ["words.md", "terms.md#floor"])
def test_a_broken_link_fails_the_build(link, tmp_path):
    with pytest.raises(Abort):
        built(tmp_path, link)


def test_search_works_from_disk_and_puts_a_heading_first(page, tmp_path):
    page.goto(built(tmp_path, "terms.md#reserve").as_uri())
    page.get_by_label("Search the manual").fill("reserve")
    page.locator("#site-results a").first.wait_for()
    assert page.locator("#site-results a").count() == 2
    page.keyboard.press("Enter")
    page.wait_for_url("**/terms.html#reserve")
