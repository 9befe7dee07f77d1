import importlib

import numpy as np
import pandas as pd
import pytest

import seqauction as sa
from tests.advice_cases import haulage, plan_for, shortlist

# Many taps in one call, since a real one takes some tens of milliseconds.
TAPS = """(taps) => taps.map(([button, price]) => {
    const shown = document.getElementById("limit").textContent;
    document.getElementById("price").value = price;
    document.getElementById(button).click();
    return shown;
})"""


@pytest.fixture
def opened(shared_page, tmp_path):
    def open_sheet(plan):
        shared_page.set_viewport_size({"width": 360, "height": 640})
        shared_page.goto(sa.bid_sheet(plan, tmp_path / "sheet.html").as_uri())
        return shared_page

    yield open_sheet
    shared_page.evaluate("localStorage.clear()")
    shared_page.emulate_media(media="screen")


def amount(text):
    return None if text in ("Do not bid", "no bid", "–") else float(text.replace(",", ""))


def win(page, price):
    page.fill("#price", price)
    page.click("#won")


@pytest.mark.parametrize(
    "make",
    [
        lambda: plan_for(at_most="4,Fell=2", premium=0.175, tick=None),
        lambda: plan_for(auction="dutch", budget=9000),
        lambda: plan_for(at_most=2, budget=1e6),
        lambda: sa.advise(haulage()),
        lambda: sa.advise(haulage("english", money_value=sa.PowerUtility(0.9))),
    ],
)
def test_it_follows_the_plan_whatever_is_paid(opened, make):
    plan, rng = make(), np.random.default_rng(0)
    page, bids = opened(plan), 0
    for _ in range(15):
        won, happened, taps, limits = {}, [], [], []
        for lot in plan.problem.useful:
            limit = plan.limit(lot, won, happened)
            limits.append(limit)
            if limit is not None and rng.random() < 0.5:  # off the tick, and at times too much
                won[lot] = round(limit * rng.uniform(0.4, 1.2), 2)
            taps.append(["won", str(won[lot])] if lot in won else ["lost", ""])
            if lot == "van":
                happened = ["permit"] if rng.random() < 0.5 else []
                taps.append(["happened" if happened else "failed", ""])
        *shown, surplus = page.evaluate(TAPS, [*taps, ["reset", ""]])
        assert [amount(text) for text in shown if text != "Did it happen?"] == limits
        bids += sum(limit is not None for limit in limits)
        if plan.problem.purse.linear:
            used = plan.buyer.problem.bundle_of([*won, *happened])
            cost = sum(won.values()) * (1 + plan.buyer.premium)
            assert amount(surplus) == pytest.approx((used.value if used else 0) - cost, abs=0.011)
    assert bids > 25


def test_a_slip_is_undone_and_a_reload_loses_nothing(opened):
    plan = plan_for(at_most=3)
    page = opened(plan)
    win(page, "13,330")
    assert "more than your budget" in page.inner_text("#warning")
    page.click("#undo")
    for typed in "", "1.333", "12x":
        win(page, typed)
        assert (page.inner_text("#lot"), page.is_visible("#fault")) == ("Lot 13", True)
    win(page, "1,333")
    page.click("#lost")
    page.click("#lost")
    page.reload()
    assert page.inner_text("#status") == "4,667 left · room for 2 in all"
    assert amount(page.inner_text("#limit")) == plan.limit(51, {13: 1333})
    page.click("text=Results so far")
    page.click("#reset")
    assert page.inner_text("#lot") == "Lot 13"
    page.click("#undo")
    assert page.inner_text("#lot") == "Lot 51"
    assert opened(plan_for(at_most=2)).inner_text("#lot") == "Lot 13"  # another plan starts afresh


def test_it_says_why_and_hands_its_results_back(opened, tmp_path):
    plan = plan_for(at_most=3)
    page = opened(plan)
    assert "better kept for later lots" in page.inner_text("#why")
    if_lost = page.locator("dt:has-text('if you lose') + dd").inner_text()
    page.evaluate(TAPS, [["lost", ""]])
    (tmp_path / "1.csv").write_text(page.input_value("#results"))
    assert amount(if_lost) == float(f"{plan.after(tmp_path / '1.csv').expected_surplus:.3g}")

    page.click("text=not on this sheet")
    page.fill("#other-price", "700")
    page.click("#other")
    page.evaluate(TAPS, [["won", "100"], ["won", "200"]])
    assert "plan again with --so-far" in page.inner_text("#warning")
    assert page.inner_text("#why") == "You have all the lots that you want."
    (tmp_path / "2.csv").write_text(page.input_value("#results"))
    later = plan.after(tmp_path / "2.csv")
    assert (later.next_lot, later.spent) == ("51", 1000)
    (tmp_path / "3.csv").write_text(opened(later).input_value("#results"))
    assert plan.after(tmp_path / "3.csv").so_far.won == later.so_far.won


def test_the_printed_limits_are_the_plans(opened):
    plan = plan_for(at_most=2, premium=0.25)
    page = opened(plan)
    page.emulate_media(media="print")
    assert not page.is_visible("#live")
    cells = "rows => rows.map((row) => [...row.cells].map((cell) => cell.textContent))"
    first = page.locator("#table-1 tbody tr").evaluate_all(cells)
    assert [amount(row[4]) for row in first] == [plan.limit(row[0]) for row in first]
    headings, *rows = page.locator("#table-2 tr").evaluate_all(cells)
    lot, checked = "", 0
    for name, room, *limits in rows:
        lot = name or lot
        if room == "1 in all":
            spent = [(6000 - amount(left)) / 1.25 for left in headings[2:]]
            assert list(map(amount, limits)) == [plan.limit(lot, {13: paid}) for paid in spent]
            checked += 1
    assert checked >= 8


def test_users_text_stays_text_and_fits_the_phone(opened, tmp_path):
    names = ["</script><img src=x onerror=alert(1)>", '{{ 7*7 }} "a", b', "__proto__", "W" * 150]
    lots = shortlist()[:4].assign(lot=names, pen="<b>north</b>")
    plan = plan_for(lots, at_most={"<b>north</b>": 3})
    page = opened(plan)
    for name in names:
        assert page.text_content("#lot") == f"Lot {name}"
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.evaluate(TAPS, [["lost", ""]])
    assert page.locator("img, b").count() == 0
    assert "3 <b>north</b>" in page.inner_text("#status")
    (tmp_path / "so-far.csv").write_text(page.input_value("#results"))
    assert plan.after(tmp_path / "so-far.csv").notes == plan.notes  # every name was known again


def test_no_limit_is_cut_off_on_a_phone(opened):
    results = pd.DataFrame({"lot": range(60), "price": np.geomspace(2e5, 3e6, 60).round()})
    lots = pd.DataFrame({"lot": ["1001", "1002"], "value": 4e6})
    page = opened(sa.advise(lots, sa.fit_prices(results), budget=3e6))
    cell = page.locator("#table-1 td:nth-child(5)").last.bounding_box()
    assert cell["x"] + cell["width"] <= 360
    assert page.locator("#limit").evaluate("limit => limit.scrollWidth <= limit.clientWidth")


def test_past_its_size_it_says_to_plan_again(tmp_path, monkeypatch):
    module = importlib.import_module("sim.views.pages.bid_sheet")
    monkeypatch.setattr(module, "MOST_LIMITS", 1000)
    text = sa.bid_sheet(plan_for(), tmp_path / "sheet.html").read_text(encoding="utf-8")
    assert "has 3,374 limits, and a bid sheet holds 1,000" in text
    assert "plan again with --so-far" in text
    assert "<script" not in text


def test_only_an_unedited_sheet_is_replaced(tmp_path):
    path = sa.bid_sheet(plan_for(), tmp_path / "sheet.html")
    edited = sa.bid_sheet(plan_for(at_most=1), path).read_bytes() + b"my notes"
    assert b"at most 1 in all" in edited
    path.write_bytes(edited)
    with pytest.raises(sa.InputError, match="not a bid sheet as we wrote it"):
        sa.bid_sheet(plan_for(), path)
    assert path.read_bytes() == edited
