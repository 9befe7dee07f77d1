"""Regret: what a bidder would have gained by the best policy against the bids that it faced.

The exact solver plans against the histogram of each resource's best rival bids over the final
rounds. Its policy is then played against those bids round by round, so that the gain is one that
could really have been had, however the prices moved together. Rivals' bids are held as they were.
"""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from policies import PASS, Exact, Histogram, InputError, Problem
from policies.arrays import Floats
from policies.plans import Plan, make_plan
from sim.tables.record import Record

_NO_RIVAL = -1.0


def regrets(run: Record) -> dict[str, float | None]:
    """Utility per round, for each bidder who played in the final rounds.

    None where the exact solver cannot be used: the problem is too large for it, or the run was
    stored without the bidder's function for money.
    """
    if run.scenario.auction != "first-price":
        return {}
    sales, seats = run.final("sales"), {b.name: i for i, b in enumerate(run.scenario.bidders)}
    shape = (run.window, len(run.scenario.resources))
    columns = {
        "winner": sales["winner"].map(seats),
        "runner_up": sales["runner_up"].map(seats),
        "price": sales["price"],
        "runner_up_bid": sales["runner_up_bid"],
    }
    grids = {name: column.to_numpy(dtype=float).reshape(shape) for name, column in columns.items()}
    found: dict[str, float | None] = {}
    for name, own in run.final("outcomes").groupby("bidder", sort=False):
        try:
            found[str(name)] = _regret(run, seats[str(name)], own, grids)
        except InputError:
            found[str(name)] = None
    return found


def _regret(run: Record, seat: int, own: pd.DataFrame, sales: dict[str, Floats]) -> float:
    spec, rounds = run.scenario, own["round"].to_numpy()
    problem, _ = spec.problem_at(seat)
    won = sales["winner"] == seat
    to_beat = np.round(np.where(won, sales["runner_up_bid"], sales["price"]) / problem.tick)
    if spec.ties == "first":  # half a tick up or down settles each tie as the rule would
        to_beat += np.where(np.where(won, sales["runner_up"], sales["winner"]) < seat, 0.5, -0.5)
    faced = np.nan_to_num(to_beat, nan=_NO_RIVAL)[rounds - (run.played - run.window + 1)]

    beliefs, useful = {}, set(problem.useful)
    for name, column in zip(problem.resources, faced.T, strict=True):
        if name in useful:
            bids, counts = np.unique(column, return_counts=True)
            beliefs[name] = Histogram((bids * problem.tick).tolist(), counts.tolist())

    if spec.bidders[seat].redraw is None:
        plan, alike = make_plan(Exact(), problem, beliefs), Counter(map(tuple, faced.tolist()))
        best = sum(count * _replay(problem, plan, rivals) for rivals, count in alike.items())
    else:
        best = 0.0
        for round, rivals in zip(rounds.tolist(), faced.tolist(), strict=True):
            problem, _ = spec.problem_at(seat, round)
            best += _replay(problem, make_plan(Exact(), problem, beliefs), rivals)
    staying_out = problem.money_utility(problem.endowment)
    earned = math.fsum(own["utility"]) / len(own)
    regret = max(best / len(own), staying_out) - earned
    return 0.0 if abs(regret) < 1e-12 * abs(earned) else regret


def _replay(problem: Problem, plan: Plan, rivals: Sequence[float]) -> float:
    """The expected utility of one round against known bids, in ticks. A tie is a coin toss."""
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
        wins = 0.0 if bid == PASS or bid < rival else 0.5 if bid == rival else 1.0
        branches = {(graph.win[state], ticks - bid): wins, (graph.lose[state], ticks): 1 - wins}
        for after, share in branches.items():
            if share > 0:
                chances[after] = chances.get(after, 0.0) + chance * share
    return utility
