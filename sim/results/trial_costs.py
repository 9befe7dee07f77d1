"""What their trials cost the bidders who make them.

A bidder draws lots for the rounds of its trials, so its other rounds are a fair control: they show
what it would have earned in all of them by keeping to its plan. This leaves out what trials teach.
"""

import math

import pandas as pd


def trial_costs(outcomes: pd.DataFrame, trials: pd.DataFrame) -> dict[str, float]:
    """In utility per round, from these rounds of the two tables, for each bidder who made a trial.

    An estimate, which can fall below 0. It is NaN for a bidder with a trial in every round.
    """
    costs = {}
    for name, tried in trials.groupby("bidder")["round"]:
        own = outcomes[outcomes["bidder"] == name]
        as_planned = own["surplus"][~own["round"].isin(tried)]
        costs[str(name)] = float(as_planned.mean() - own["surplus"].mean())
    return costs


def mean_cost(costs: dict[str, float], bidders: int) -> float | None:
    """Over all the bidders, as exploitability is. None if there was no trial, or no control."""
    total = math.fsum(costs.values())
    return total / bidders if costs and not math.isnan(total) else None
