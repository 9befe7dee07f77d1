"""The panel of the inspected bidder's policy."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from agents import Bidder
from policies import PASS, Exact, InputError, Policy, TooLargeError
from policies.beliefs.base import Before, Dependence
from policies.beliefs.by_history import ByHistory
from policies.beliefs.kinds import round_beliefs
from policies.problem.money import to_money
from policies.problem.traits import Trait
from policies.solvers.grid import GridPolicy
from policies.solvers.policy import informed
from scenarios.schema.fields import solver_label
from sim.dashboard.history import MOST_POINTS
from sim.dashboard.live_market import LiveMarket
from sim.dashboard.parts import Chart, Panel, PanelTable, Series, select, series, text_field, ticks
from sim.dashboard.view import View
from sim.views.drawing.style import COLOURS
from sim.views.text.numbers import MISSING, in_full, number

_BLUE, *_, _BLACK = COLOURS


def policy(live: LiveMarket, view: View) -> Panel | None:
    """None for a bidder that follows a script, or whose values are yet to be drawn."""
    bidder, listed = live.market.bidders[view.seat], live.spec.bidders[view.seat]
    panel = Panel(id="policy", title=f"{bidder.name}'s policy", width="full", note="")
    if (by_winners := bidder.by_winners()) is not None:
        panel["note"] = "Its bids depend on who has won so far. This is the round that it expects."
        panel["tables"] = [_expected_round(bidder.name, by_winners)]
        return panel
    try:
        own = bidder.policy()
    except InputError as error:
        panel["note"] = f"It cannot be drawn: {error}"
        return panel
    if own is None or (listed.redraw and not listed.plays(live.played)):
        return None

    panel["note"] = "What it would bid at its present beliefs"
    panel["note"] += f", and the values drawn for round {live.played:,}." if listed.redraw else "."
    if Trait.SIMULTANEOUS in own.problem.traits:
        panel["tables"] = [_sealed_bids(own)]
        return panel
    panel["note"] += (
        " Expected utility is the value of the bundle and the money that it expects to end with."
    )
    shown = {f"{solver_label(listed.solver)} solver": own}
    if isinstance(own, GridPolicy):
        with suppress(TooLargeError):
            shown["exact solver"] = Exact().solve(own.problem, bidder.beliefs)
    _add_curves(panel, bidder, shown, view)
    return panel


def _expected_round(name: str, beliefs: ByHistory) -> PanelTable:
    problem = beliefs.problem
    ticks_left, rows = problem.levels - 1, []
    winners: list[str | None] = []
    for resource in problem.resources:
        belief, winner, bid = beliefs.prospect(winners, ticks_left)
        amount = to_money(bid, problem.tick)
        if bid != PASS and amount > belief.mean:
            winner, ticks_left = name, ticks_left - bid
        rival_bid = "none" if belief.mean < 0 else number(belief.mean, 3)
        own_bid = "pass" if bid == PASS else in_full(amount)
        rows.append((resource, own_bid, rival_bid, winner or MISSING))
        winners.append(winner)
    numeric = ["bid", "best rival bid"]
    return PanelTable(headings=["resource", *numeric, "winner"], rows=rows, numeric=numeric)


def _sealed_bids(policy: Policy) -> PanelTable:
    problem = policy.problem
    bids = {name: policy.bid(problem.resources.index(name)) for name in problem.useful}
    rows = [(name, "pass" if bid is None else in_full(bid)) for name, bid in bids.items()]
    return PanelTable(headings=["resource", "bid"], rows=rows, numeric=["bid"])


def _add_curves(panel: Panel, bidder: Bidder, shown: Mapping[str, Policy], view: View) -> None:
    problem = bidder.problem
    resource = view.at if view.at in problem.useful else problem.useful[0]
    stage, earlier = problem.resources.index(resource), problem.useful.index(resource)
    events = [event.name for event in problem.events if event.after in problem.resources[:stage]]
    possible = [*problem.useful[:earlier], *events]
    holdings = [name for name in possible if name in view.holding]

    panel["controls"] = controls = [select("at", "At the auction of", resource, problem.useful)]
    if earlier and Dependence.PRICE_BEFORE in round_beliefs(bidder.beliefs).depends_on:
        typed = "" if view.price_before is None else f"{view.price_before:.15g}"
        label = f"Price of {problem.useful[earlier - 1]}"
        controls.append(text_field("price_before", label, typed, "unsold"))
        won, price = problem.useful[earlier - 1] in holdings, view.price_before
        before = None if price is None else Before(price, won)
        shown = {name: informed(each, before) for name, each in shown.items()}
    if possible:
        controls.append(ticks("holding", "Holding", holdings, possible))

    curves = [
        _curves(name, colour, each, stage, holdings)
        for (name, each), colour in zip(shown.items(), (_BLUE, _BLACK), strict=False)
    ]
    titles = "expected utility", f"bid for {resource} (a gap is a pass)"
    panel["charts"] = [
        Chart(title=title, x_label="money left", x_range=(0, problem.endowment), series=list(drawn))
        for title, drawn in zip(titles, zip(*curves, strict=True), strict=True)
    ]
    panel["charts"][1]["y_style"] = "from zero"
    if all(bid is None for _, bids in curves for bid in bids["y"]):
        panel["charts"].pop()
        panel["note"] += f" It passes on {resource}, whatever money it has left."


def _curves(
    name: str, colour: str, policy: Policy, stage: int, holdings: Sequence[str]
) -> tuple[Series, Series]:
    """Value and bid against money. A grid's value is drawn through its own points."""
    problem, is_grid = policy.problem, isinstance(policy, GridPolicy)
    levels = np.unique(np.linspace(0, problem.levels - 1, MOST_POINTS).round()).tolist()
    amounts = [problem.money_at(level) for level in levels]
    points = policy.points(stage, holdings).tolist() if is_grid else amounts
    values = [policy.value(stage, holdings, money) for money in points]
    bids = np.array([policy.bid(stage, holdings, money) for money in amounts], dtype=float)
    return (
        series(name, "joined dots" if is_grid else "line", colour, points, values),
        series(name, "steps", colour, amounts, bids, written=in_full, gap="pass"),
    )
