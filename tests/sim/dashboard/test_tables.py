"""Who wants what, and the last round's bids, against the tables of a run."""

import pytest

import scenarios
import sim
from tests.sim.dashboard.frames import opened, panel, played, rows, stepped, written

VARIED = """
rounds = 6
tick = 0.5
resale = true
exploitability_samples = 0
resources = [{ name = "van" }, { name = "fuel" }, { name = "oil" }]

[[bidders]]
name = "pair"
endowment = 20
solver = "split"
bundles = [{ resources = ["van", "oil"], value = 9 }]

[[bidders]]
name = "adder"
endowment = 12
additive = { van = 4, fuel = 3 }

[[bidders]]
name = "drawn"
endowment = 15
joins = 2
redraw = { distribution = "uniform", low = 0.5, high = 2, independent = true }
unit_demand = { oil = 20, fuel = 2 }
"""


def by_bidder(frame):
    """The rows of "Who wants what". Only a bidder's first row names it."""
    groups = []
    for row in rows(frame, "bidders"):
        if row["bidder"]:
            groups.append([])
        groups[-1].append(row)
    return {group[0]["bidder"].partition(" (")[0]: group for group in groups}


def losing_bids(bids, sale):
    lost = bids[(bids["resource"] == sale.resource) & (bids["bidder"] != sale.winner)]
    ranked = lost.sort_values("bid", ascending=False, kind="stable")
    return [f"{row.bid:g} ({row.bidder})" for row in ranked.itertuples()]


@pytest.mark.parametrize("auction", ["first-price", "second-price", "simultaneous"])
def test_the_tables_hold_the_last_round(auction):
    frame = played(f"auction={auction}&exploitability_samples=0", 2, "paper")
    spec = scenarios.load("paper").vary(auction=auction, exploitability_samples=0).resolve()
    run = stepped(spec, 2).results()
    bids, sales, outcomes = (run.table(name, 2, 2) for name in ("bids", "sales", "outcomes"))

    assert len(bids) > len(sales.dropna(subset="winner"))
    sales = sales.fillna({"winner": ""})
    for shown, sale in zip(rows(frame, "sales"), sales.itertuples(), strict=True):
        assert shown.pop("resource") == sale.resource
        assert shown.pop("winner") == (sale.winner or "unsold")
        assert shown.pop("price") == (f"{sale.price:g}" if sale.winner else "–")
        assert shown.pop("losing bids") == (losing_bids(bids, sale) or ["none"])
        if auction == "second-price":
            highest = bids[bids["resource"] == sale.resource]["bid"].max()
            assert shown.pop("winning bid") == (f"{highest:g}" if sale.winner else "–")
        assert shown == {}

    wanted = by_bidder(frame)
    for bidder, outcome in zip(spec.bidders, outcomes.itertuples(), strict=True):
        own = wanted[bidder.name]
        assert (own[0]["endowment"], own[0]["spent"]) == ("30", f"{outcome.spent:g}")
        for shown, bundle in zip(own, bidder.bundles, strict=True):
            tick = " ✓" if bundle.value == outcome.value else ""
            assert shown["bundle"] == ", ".join(bundle.resources) + tick
            assert float(shown["value"]) == pytest.approx(bundle.value, abs=0.005)
    ticked = [place for place, row in enumerate(rows(frame, "bidders")) if "✓" in row["bundle"]]
    assert panel(frame, "bidders")["tables"][0]["marked"] == ticked != []


def test_additive_and_drawn_values_are_those_of_the_round(tmp_path):
    path = written(tmp_path, VARIED)
    run, session = sim.run(path), opened(served=path)
    assert "adder" in set(run.resales["winner"])
    assert [own[0]["bidder"] for own in by_bidder(session.frame()).values()] == [
        "pair",
        "adder",
        "drawn (joins in round 2)",
    ]
    assert "For adder, the values of all" in panel(session.frame(), "bidders")["note"]
    for round in range(1, 7):
        session.step()
        wanted = by_bidder(session.frame())
        for outcome in run.table("outcomes", round, round).itertuples():
            used = [float(row["value"]) for row in wanted[outcome.bidder] if "✓" in row["bundle"]]
            assert sum(used) == pytest.approx(outcome.value, rel=1e-3)
            assert float(wanted[outcome.bidder][0]["spent"]) == outcome.spent
        drawn = list(run.table("values", round, round)["value"]) or [20, 2]
        assert [float(row["value"]) for row in wanted["drawn"]] == pytest.approx(drawn, rel=1e-3)


def test_a_large_market_is_shown_in_part_and_says_so(tmp_path):
    text = """
    tick = 0.25
    exploitability_samples = 0
    resources = [{ name = "lot", units = 25 }]
    bidders = [{ name = "b", count = 32, endowment = 9, solver = "random", additive = { lot = 4 } }]
    """
    path = written(tmp_path, text)
    run, session = stepped(path, 1).results(), opened(served=path)
    session.step()
    assert panel(session.frame(), "bidders")["note"].endswith("10 of 32 bidders are shown.")
    assert panel(session.frame(), "sales")["note"].endswith("20 of 25 auctions are shown.")
    for name in "bidders", "sales":
        (pager,) = panel(session.frame(), name)["controls"]
        session.change(pager["key"], [pager["options"][-1][0]])

    frame = session.frame()
    assert list(by_bidder(frame)) == ["b 31", "b 32"]
    for name, own in by_bidder(frame).items():
        won = run.sales[run.sales["winner"] == name]["resource"]
        assert [row["bundle"] for row in own if "✓" in row["bundle"]] == [f"{r} ✓" for r in won]
        assert (len(own), own[-1]["bundle"]) == (7, "and 19 more")
    for shown, sale in zip(rows(frame, "sales"), run.sales[20:].itertuples(), strict=True):
        lost = losing_bids(run.bids, sale)
        assert shown["losing bids"] == [*lost[:4], f"and {len(lost) - 4} more"]
