"""The dashboard's page: controls on the left, the market and a bidder's policy on the right."""

import os
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd
import solara
from matplotlib.figure import Figure
from mesa.visualization.solara_viz import ModelController
from mesa.visualization.utils import update_counter

from agents.learners.names import LEARNERS
from agents.scripts import YARDSTICKS
from policies import Exact, InputError, TooLargeError
from policies.grid import GridPolicy
from policies.names import GRIDS
from scenarios.fields import solver_label
from scenarios.loading import bundled
from sim.dashboard.live_market import AS_WRITTEN, Choice, LiveMarket
from sim.dashboard.server import SCENARIO_VARIABLE
from sim.reports import of_runs, plots
from sim.reports.plots.style import as_png
from sim.reports.wording import number, percent

_SOLVERS = ["exact", *(f"{name}:{points}" for name in GRIDS for points in (6, 16)), *YARDSTICKS]
_LIKE_THE_REST = "like the rest"


@solara.component
def Page() -> None:
    given = os.environ.get(SCENARIO_VARIABLE, "paper")
    sources = list(dict.fromkeys([given, *bundled()]))
    choice = solara.use_reactive(Choice(given))
    market = solara.use_reactive(solara.use_memo(lambda: LiveMarket(Choice(given)), []))
    complaint = solara.use_reactive("")
    stride = solara.use_reactive(1)
    pause, threaded = solara.use_reactive(50), solara.use_reactive(False)  # Mesa reads `.value`
    picked = solara.use_reactive("")
    names = [bidder.name for bidder in market.value.bidders]
    bidder = picked.value if picked.value in names else names[0]
    own_solvers = dict(choice.value.own_solvers)

    def change(**changes: Any) -> None:
        """Start a new market. A setting that is refused leaves the old one running."""
        wanted = replace(choice.value, **changes)
        try:
            if wanted != choice.value and wanted.source in sources:  # a page names no new files
                market.value, choice.value = LiveMarket(wanted), wanted
            complaint.value = ""
        except InputError as error:
            complaint.value = str(error)

    def change_own_solver(solver: str) -> None:
        chosen = (own_solvers | {bidder: solver}).items()
        change(own_solvers=tuple(pair for pair in chosen if pair[1] != _LIKE_THE_REST))

    solara.Title("seqauction")
    with solara.Sidebar(), solara.Column(margin=4):
        ModelController(
            market,
            model_parameters={"choice": choice.value},
            play_interval=pause,
            render_interval=stride,
            use_threads=threaded,
        ).key(repr(choice.value))  # a new market starts paused
        solara.Select("Rounds per step", [1, 5, 10, 50], stride)
        now = choice.value
        solara.Select("Scenario", sources, now.source, lambda s: change(source=s, own_solvers=()))
        solara.InputText("Seed", now.seed, lambda seed: change(seed=seed))
        solara.Select("Solver", [AS_WRITTEN, *_SOLVERS], now.solver, lambda s: change(solver=s))
        solara.Select("Learner", [AS_WRITTEN, *LEARNERS], now.learner, lambda s: change(learner=s))
        solara.Select("Bidder to inspect", names, bidder, picked.set)
        own = own_solvers.get(bidder, _LIKE_THE_REST)
        solara.Select("Its solver", [_LIKE_THE_REST, *_SOLVERS], own, change_own_solver)
        if complaint.value:
            solara.Error(complaint.value)
    with solara.Column(margin=4):
        _Watch(market.value, bidder)
        _Inspect(market.value, bidder).key(f"{choice.value!r} {bidder}")


@solara.component
def _Watch(market: LiveMarket, bidder: str) -> None:
    update_counter.get()
    with market.between_rounds:
        run = market.results()
    status = f"Round {run.played} of {run.scenario.rounds}"
    if run.played:
        last = run.table("rounds", first=run.played).iloc[0]
        best = "an optimal" if last["optimum_proven"] else "at most"
        status += (
            f": efficiency {percent(last['efficiency'])}, welfare {number(last['welfare'])} of "
            f"{best} {number(last['optimal_welfare'])}, revenue {number(last['revenue'])}"
        )
    solara.Text(status, style="font-size: 1.3rem", classes=["status"])
    solara.Text(of_runs.market(run.scenario), style="color: #555")
    if not run.played:
        solara.Text("Press Step or ▶ to hold the first round of auctions.")
        return
    with solara.ColumnsResponsive(12, large=6):
        _picture("Efficiency", plots.efficiency(run))
        _picture("Who won what", plots.allocation(run))
        _picture(f"Prices and {bidder}'s beliefs", plots.prices(run, bidder=bidder))
        with solara.Column():
            _heading("This round")
            _sales_table(run.table("sales", first=run.played))


@solara.component
def _Inspect(market: LiveMarket, bidder: str) -> None:
    update_counter.get()
    seat = market.spec.seat_of(bidder)
    agent = market.bidders[seat]
    resources, useful = agent.problem.resources, list(agent.problem.useful)
    resource = solara.use_reactive(useful[0])
    held = solara.use_reactive([])
    with market.between_rounds:
        policy, beliefs = agent.policy(), agent.beliefs
    if policy is None:
        _heading(f"{bidder} follows a script, and has no policy")
        return
    stage, earlier = resources.index(resource.value), useful[: useful.index(resource.value)]
    holdings = [name for name in held.value if name in earlier]
    shown = {solver_label(market.spec.bidders[seat].solver): policy}
    if isinstance(policy, GridPolicy):
        with suppress(TooLargeError):
            shown = {"exact": Exact().solve(policy.problem, beliefs)} | shown
    with solara.ColumnsResponsive(12, large=6):
        title = f"{bidder}'s policy for the next round"
        _picture(title, plots.policies(shown, stage, holdings))
        with solara.Column(style="padding-top: 3rem; max-width: 20rem"):
            solara.Select("At the auction of", useful, resource)
            solara.SelectMultiple("Holding", holdings, earlier, held.set)


def _heading(text: str) -> None:
    solara.Text(text, style="font-weight: bold")


def _picture(title: str, figure: Figure) -> None:
    with solara.Column():
        _heading(title)
        solara.Image(as_png(figure, dpi=100), width="100%")


def _sales_table(sales: pd.DataFrame) -> None:
    def row(tag: str, *cells: str) -> Any:
        return solara.v.Html(
            tag="tr", children=[solara.v.Html(tag=tag, children=[c]) for c in cells]
        )

    winners, prices = sales["winner"].fillna("unsold"), (number(p, 8) for p in sales["price"])
    rows = [row("td", *cells) for cells in zip(sales["resource"], winners, prices, strict=True)]
    body = solara.v.Html(tag="tbody", children=[row("th", "resource", "winner", "price"), *rows])
    solara.v.SimpleTable(dense=True, height=360 if len(rows) > 10 else None, children=[body])
