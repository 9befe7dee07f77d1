import pytest

import scenarios
import sim
from policies import InputError
from tests.helpers import bidder, market

NAMES = ["<script>alert(1)</script>", "$\\notmath$", "_under", "入札"]
AWKWARD = market(
    ["<img src=x onerror=alert(1)>", "$^$"],
    *(
        bidder(name, {("$^$",): 5 + i, ("<img src=x onerror=alert(1)>",): 3})
        for i, name in enumerate(NAMES)
    ),
    description="<b>mine</b>",
)


def test_a_report_replaces_only_a_report(tmp_path):
    sim.run(market("a", bidder("idle", {"a": 0}), rounds=1), tmp_path / "run", beliefs_every=0)
    assert sim.report(tmp_path / "run") == sim.report(tmp_path / "run")
    (tmp_path / "mine.html").write_text("mine")
    with pytest.raises(InputError, match="not a report"):
        sim.report(tmp_path / "run", tmp_path / "mine.html")


def test_a_large_market_makes_a_small_page(tmp_path):
    sim.run(scenarios.load("paper").vary(bidders=200, rounds=20), tmp_path)
    assert sim.report(tmp_path).stat().st_size < 1_000_000


def opened(page, folder):
    page.goto(sim.report(folder).as_uri())
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert widths
    assert all(widths)
    lines = 2 if page.inner_text("h1").startswith("Forced by a schedule") else 1
    assert page.locator("h1").bounding_box()["height"] < 40 * lines
    assert 2 <= page.locator("#tiles li").count() <= 4
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.set_viewport_size({"width": 1000, "height": 700})
    return page.inner_text("#finding")


def test_a_runs_page_shows_names_as_text(page, tmp_path):
    summary = sim.run(AWKWARD, tmp_path).summary
    assert f"reached {summary.final_efficiency:.1%}" in opened(page, tmp_path)
    assert set(NAMES) < set(page.locator("td").all_inner_texts())
    assert page.inner_text("#description") == "<b>mine</b>"
    assert page.locator("script, b").count() == 0


def test_pages_of_studies_open_with_their_finding(page, tmp_path):
    short = scenarios.load("tight").vary(rounds=10)
    sim.sweep(short, 3, {"reserve": [0, 99]}, out=tmp_path / "sweep", workers=1)
    assert "to 0.0% with reserve=99" in opened(page, tmp_path / "sweep")
    assert page.inner_text("h1").startswith("Forced by a schedule: efficiency moved most")
    sim.compare(short, ["exact", "uniform:3"], seeds=2, out=tmp_path / "compare", workers=1)
    assert "is exactly zero with exact" in opened(page, tmp_path / "compare")
