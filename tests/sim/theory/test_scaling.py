"""Measuring money in another unit scales every figure, and changes nothing else."""

import pandas as pd
import pytest

import sim
from scenarios import Scenario
from sim.results.tables.schema import COLUMNS
from tests.releases.frozen import differences, plain

# Every other float is in money or in utility, which here scale alike.
UNSCALED = {
    *("efficiency", "early_efficiency", "final_efficiency", "equilibrium_efficiency"),
    *("early_efficiency_bounds", "final_efficiency_bounds"),
    *("share_at_optimum", "final_share_at_optimum", "bundle", "welfare_lost", "efficiency_target"),
}
UNIFORM = {"distribution": "uniform", "low": 0.5, "high": 1.5}
LEARNERS = ["fixed", "gaussian", "announced", "settling", "histogram", "mixture"]
LEARNERS += ["by_holdings", "by_commitment", "by_price"]
RULES = ["first-price", "second-price", "simultaneous"]

CASES = [
    *(
        {"learner": learner, "auction": rule}
        for learner in LEARNERS
        for rule in RULES
        if (learner, rule) != ("by_price", "simultaneous")
    ),
    *({"auction": rule, "redraw": UNIFORM} for rule in RULES),
    *({"auction": rule, "permit": True} for rule in RULES),
    *({"solver": solver} for solver in ["uniform:4", "vg1:4", "vg2:4", "bends:4", "split,random"]),
    {"learner": "by_price", "redraw": UNIFORM, "disclosure": "all"},
    {"learner": "fixed", "redraw": UNIFORM, "rounds": 120, "seed": 2},  # two plans earn alike
    {"resale": True},
    {"reserve": 1.5},
]


def market(unit, permit=False, reserve=0, **settings):
    def bidder(name, endowment, **values):
        bundles = [{"resources": list(own), "value": unit * value} for own, value in values.items()]
        return {"name": name, "endowment": unit * endowment, "bundles": bundles}

    bidders = [
        bidder("pair", 8, ab=12.3, c=3.7),
        bidder("late", 12, bc=10.9, a=4.2),
        bidder("ends", 6, acd=9.4, b=3.1),  # nobody else bids for d
    ]
    if permit:
        bidders[0]["events"] = [{"name": "permit", "chance": 0.3, "after": "a"}]
        bidders[0]["bundles"][0]["needs"] = ["permit"]
    resources = [{"name": name, "reserve": unit * reserve} for name in "abcd"]
    scenario = Scenario(resources=resources, bidders=bidders, tick=unit * 0.5, rounds=12)
    return scenario.vary(**{"exploitability_samples": 2, "learner": "by_holdings"} | settings)


def in_units_of(unit, figures):
    if isinstance(figures, dict):
        return {k: v if k in UNSCALED else in_units_of(unit, v) for k, v in figures.items()}
    if isinstance(figures, list):
        return [in_units_of(unit, each) for each in figures]
    return figures / unit if isinstance(figures, float) else figures


def all_figures(unit, case):
    scenario = market(unit, **case)
    run = sim.run(scenario)
    figures = {name: run.table(name) for name in COLUMNS} | {"summary": run.summary.to_dict()}
    figures |= {"optimum": sim.optimum(scenario), "vcg": sim.vcg(scenario)}
    return in_units_of(unit, plain(figures))


@pytest.mark.parametrize("case", CASES, ids=str)
def test_every_table_and_the_summary_scale(case):
    large, small = all_figures(100, case), all_figures(0.0001, case)
    assert list(differences(large, small, "figures"))[:5] == []


def test_the_greedy_deviation_scales():
    usual, scaled = (sim.exploitability(sim.Market(market(unit)), limit=1) for unit in (1, 100))
    columns = ["utility", "gain", "low", "high"]
    assert not usual["exact"].any()
    pd.testing.assert_frame_equal(100 * usual[columns], scaled[columns])
