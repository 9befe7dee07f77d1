"""Exploitability and the equilibrium."""

import numpy as np
import pyspiel

import scenarios
import sim
from benchmarks.timing import costs, duration, faster, medians, remark
from tests.helpers import bidder, market
from tests.open_spiel_game import as_open_spiel

PAPER = scenarios.load("paper")


def against_open_spiel():
    """Three bidders and three resources; OpenSpiel's game and policy table are made beforehand."""
    wants = {"x": {"ab": 6, "c": 2}, "y": {"a": 3, "bc": 5}, "z": {"b": 4, "ac": 5}}
    everyone = (bidder(name, own, 2, learner="gaussian") for name, own in wants.items())
    model = sim.Market(market("abc", *everyone, tick=1, exploitability_samples=0))
    for _ in range(5):
        model.step()
    game, table = as_open_spiel(model)
    opening = game.new_initial_state()

    def theirs():
        return [
            pyspiel.TabularBestResponse(game, seat, table).value_from_state(opening)
            for seat in range(3)
        ]

    np.testing.assert_allclose(sim.exploitability(model)["best_response"], theirs(), atol=1e-9)
    mine, other = medians(lambda: sim.exploitability(model), theirs, turns=3)
    yield faster(
        "exploitability, 3 bidders and 3 resources", mine, "OpenSpiel's best responses", other
    )


def in_a_run():
    for learner in "settling", "by_holdings":
        specs = [PAPER.vary(seed=seed, learner=learner) for seed in range(1, 6)]
        sides = [[s.vary(exploitability_samples=count) for s in specs] for count in (None, 0)]
        both = medians(*(lambda own=own: [sim.run(spec) for spec in own] for own in sides))
        yield costs(
            f"a `paper` run, `{learner}`", both[0] / 5, "without exploitability", both[1] / 5
        )
    times = [
        medians(lambda s=s: sim.equilibrium(PAPER.vary(seed=s)), turns=3)[0] for s in range(1, 21)
    ]
    yield remark("the equilibrium of a `paper` market, slowest of 20", duration(max(times)))
