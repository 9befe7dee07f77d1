"""What a sweep takes from each of its runs, as plain data."""

import math
from collections import defaultdict
from typing import Any

from scenarios import Scenario
from scenarios.scenario import holders
from scenarios.schema.rotation import rotations
from scenarios.schema.validation import changed
from sim.results.curves import blocks
from sim.results.summary import Summary
from sim.studies.study import play

MEANS = (
    "final_efficiency",
    "early_efficiency",
    "share_at_optimum",
    "settled_round",
    "revenue",
    "stranded",
    "negative_surplus",
    "belief_drift",
    "mean_regret",
)
SHARES = ("above_99", "settled", "any_at_a_loss", "clearing_prices", "optimum_proven")

# A run that was stored in format 1 lacks these.
LATER_MEANS = (
    "exploitability",
    "surplus",
    "equilibrium_efficiency",
    "equilibrium_revenue",
    "efficiency_at_least",
    "efficiency_at_most",
)
LATER_SHARES = ("exploitability_exact", "scheduled")

_MOST_POINTS = 1_000  # of a curve


def measure(scenario: Scenario) -> dict[str, Any]:
    played = play(scenario)
    summary = played.summary
    least, most = summary.final_efficiency_bounds or (None, None)
    figures = vars(summary) | {
        "above_99": summary.final_efficiency > 0.99,
        "settled": summary.settled_round is not None,
        "any_at_a_loss": summary.bidders_at_a_loss > 0,
        "efficiency_at_least": least,
        "efficiency_at_most": most,
    }
    names = (*MEANS, *SHARES, "optimal_welfare", *LATER_MEANS, *LATER_SHARES)
    curves = {name: blocks(played.rounds, name, _MOST_POINTS) for name in ("efficiency", "revenue")}
    curves["exploitability"] = played.exploitability.groupby("round")["gain"].mean()
    listed = {name: [curve.index.tolist(), curve.tolist()] for name, curve in curves.items()}
    return {
        "measures": {name: figures[name] for name in names},
        "curve": listed.pop("efficiency"),
        "curves": listed,
        "kinds": _surplus_by_kind(scenario, summary),
    }


measure.__name__ = "_measure"  # the files of stored jobs are named after it


def _surplus_by_kind(scenario: Scenario, first: Summary) -> dict[str, float]:
    """Where kinds are dealt round the seats, the market is played again for each other deal."""
    deals = rotations(holders(scenario))
    if deals == 1:
        return {}
    others = (
        changed(scenario, rotation=scenario.rotation + shift, exploitability_samples=0)
        for shift in range(1, deals)
    )
    found = defaultdict(list)
    for summary in first, *(play(other).summary for other in others):
        for bidder in summary.bidders:
            if bidder.surplus is not None:
                found[bidder.kind].append(bidder.surplus)
    return {kind: math.fsum(own) / len(own) for kind, own in found.items()}
