"""Regret: what a bidder would have gained by planning against the very bids that it faced.

The exact solver plans against the histogram of each resource's best rival bids over the final
rounds, and that policy is played against those bids round by round. Rivals' bids are held as they
were, though real rivals would answer: so this is neither exploitability nor a bound on it.
"""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from policies import PASS, Exact, Histogram, InputError, Problem
from policies.arrays import Floats
from policies.problem.traits import FIRST_PRICE
from policies.solvers.plans import RoundPlan, make_plan
from scenarios.resolving.draws import redrawn
from scenarios.resolving.streams import RoundStream, Stream
from scenarios.schema.fields import traits_of
from sim.results.tables.record import Record

_NO_RIVAL = -1.0
_MOST_ROUNDS = 1_000


def regrets(run: Record) -> dict[str, float | None]:
    """Utility per round, for each bidder who played in the final rounds of a first-price market.

    None where it cannot be had: the bidder has events, its problem is too large for the exact
    solver, or the run was stored without its function for money.
    """
    spec = run.scenario
    if not traits_of(spec.auction).are_among(FIRST_PRICE.listed) or spec.resale:
        return {}
    faced, found = _Faced(run), dict[str, float | None]()
    for name, own in run.table("outcomes", faced.first).groupby("bidder", sort=False):
        seat = faced.seats[str(name)]
        try:
            found[str(name)] = None if spec.bidders[seat].events else _regret(run, seat, own, faced)
        except InputError:
            found[str(name)] = None
    return found


class _Faced:
    """The two highest levels of bids in each of the final auctions, as (rounds, stages) arrays."""

    def __init__(self, run: Record) -> None:
        spec, rounds = run.scenario, min(run.window, _MOST_ROUNDS)
        self.first, self._ties = run.played - rounds + 1, spec.ties
        self.seats = {bidder.name: seat for seat, bidder in enumerate(spec.bidders)}
        sales = run.table("sales", self.first)

        def grid(column: "pd.Series[float]") -> Floats:
            return np.asarray(column, dtype=np.float64).reshape(rounds, len(spec.resources))

        self._winner, self._second = (
            grid(sales[c].map(self.seats)) for c in ("winner", "runner_up")
        )
        self._top, self._next = (
            np.round(grid(sales[c]) / spec.tick) for c in ("price", "runner_up_bid")
        )
        # A run from format 1 has no table of ties, but its bids may tell.
        bids = pd.concat([run.table(name, self.first) for name in ("ties", "bids")])
        level = bids.drop_duplicates().merge(sales.reset_index(), on=["round", "resource"])
        others = (level["bidder"] != level["winner"]) & (level["bidder"] != level["runner_up"])
        self._also = level[others & (level["bid"] == level["runner_up_bid"])]

    def by(self, seat: int, name: str) -> tuple[Floats, Floats]:
        """The best rival bids in ticks, and the seat's share of a tie with each."""
        won = self._winner == seat
        rival = np.nan_to_num(np.where(won, self._next, self._top), nan=_NO_RIVAL)
        if self._ties == "first":
            return rival, np.where(np.where(won, self._second, self._winner) < seat, 0.0, 1.0)
        cells = self._also["index"][self._also["bidder"] != name].to_numpy(dtype=int)
        runners_up = np.bincount(cells, minlength=won.size).reshape(won.shape) + (
            self._second != seat
        )
        tied = np.where(won, runners_up, 1 + runners_up * (self._next == self._top))
        return rival, 1 / (1 + tied)


def _regret(run: Record, seat: int, own: pd.DataFrame, faced: _Faced) -> float:
    spec, rounds = run.scenario, own["round"].to_numpy()
    problem, _ = spec.problem_at(seat)
    rivals, shares = (
        each[rounds - faced.first] for each in faced.by(seat, spec.bidders[seat].name)
    )

    beliefs, useful = {}, set(problem.useful)
    for name, rival, share in zip(problem.resources, rivals.T, shares.T, strict=True):
        if name in useful:  # half a tick down for the ties that it would win, and up for the rest
            bids, which = np.unique([rival - 0.5, rival + 0.5], return_inverse=True)
            weights = np.bincount(which.ravel(), np.ravel([share, 1 - share]))
            beliefs[name] = Histogram((bids * problem.tick).tolist(), weights.tolist())

    cases = list(zip(map(tuple, rivals.tolist()), map(tuple, shares.tolist()), strict=True))
    redraw = spec.bidders[seat].redraw
    if redraw is None:
        plan = make_plan(Exact(), problem, beliefs)
        best = sum(count * _replay(problem, plan, *case) for case, count in Counter(cases).items())
    else:
        best = 0.0
        for round, case in zip(rounds.tolist(), cases, strict=True):
            drawn = redrawn(problem, redraw, RoundStream(spec.seed, Stream.VALUES, seat, round))
            best += _replay(drawn, make_plan(Exact(), drawn, beliefs), *case)
    earned = math.fsum(own["utility"]) / len(own)
    regret = max(best / len(own), problem.purse.idle) - earned
    return 0.0 if abs(regret) < 1e-12 * abs(earned) else regret


def _replay(
    problem: Problem, plan: RoundPlan, rivals: Sequence[float], shares: Sequence[float]
) -> float:
    """The expected utility of one round against known bids, in ticks."""
    graph, utility = problem.graph, 0.0
    chances: dict[tuple[int, int], float] = {(0, problem.levels - 1): 1.0}
    while chances:
        state, ticks = min(chances)  # states are in auction order, so none comes up twice
        chance = chances.pop((state, ticks))
        if state >= len(graph.win):
            kept = problem.money_utility(problem.money_at(ticks))
            utility += chance * (float(graph.worth[state]) + kept)
            continue
        stage = graph.stage[state]
        bid, rival = plan.bid(stage, state, ticks, None), rivals[stage]
        wins = 0.0 if bid == PASS or bid < rival else shares[stage] if bid == rival else 1.0
        utility += chance * wins * float(graph.rewards[state])
        branches = {(graph.win[state], ticks - bid): wins}
        branches[graph.lose[state], ticks] = branches.get((graph.lose[state], ticks), 0) + 1 - wins
        for after, share in branches.items():
            if share > 0:
                chances[after] = chances.get(after, 0.0) + chance * share
    return utility
