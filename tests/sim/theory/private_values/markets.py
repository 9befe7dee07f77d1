"""Sales of identical lots. A kind is a count, and its bidders' keys."""

import numpy as np

from scenarios import Scenario
from sim.theory.private_values.curves import Curves

FIRST, SECOND = "first-price", "second-price"


def uniform(low=0, high=1, **keys):
    return {"redraw": {"distribution": "uniform", "low": low, "high": high}, **keys}


def normal(mean, sd, **keys):
    return {"redraw": {"distribution": "normal", "mean": mean, "sd": sd}, **keys}


def market(kinds, lots, auction=FIRST, reserve=0, **keys):
    bidders = [
        {"name": f"k{index}", "count": count, "endowment": 1e4, "unit_demand": {"lot": 1}} | own
        for index, (count, own) in enumerate(kinds)
    ]
    resources = [{"name": "lot", "units": lots, "reserve": reserve}]
    return Scenario(auction=auction, resources=resources, bidders=bidders, **keys)


def shares_of_value(sale, *shares):
    """The profile in which bidders on [0, 1] bid these shares of their value, by stage."""
    [kind] = sale.kinds
    return [[Curves(kind.values, np.zeros(1), 0.0, np.ones(1), np.array([[0, s]]))] for s in shares]
