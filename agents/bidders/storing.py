"""Beliefs as plain data, for a run's checkpoints."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from policies import ByHoldings, ByPrice, Gaussian, Histogram, Mixture, Problem
from policies.beliefs.distributions import Belief, Beliefs


def write_beliefs(beliefs: Beliefs) -> dict[str, Any]:
    if not isinstance(beliefs, ByHoldings):
        return {"beliefs": {name: _write(belief) for name, belief in beliefs.items()}}
    values = [bundle.value for bundle in beliefs.problem.bundles]  # these fix the graph
    rows = {"by_state": beliefs.by_state.tolist(), "overall": beliefs.overall.tolist()}
    rows["sightings"] = beliefs.sightings.tolist()
    return {"by_holdings": rows | {"values": values, "resale": dict(beliefs.problem.resale)}}


def read_beliefs(data: Mapping[str, Any], problem: Problem) -> Beliefs:
    if "by_holdings" not in data:
        return {name: _read(own) for name, own in data["beliefs"].items()}
    own = data["by_holdings"]
    home = problem.revalued(own["values"], own["resale"])
    beliefs = ByHoldings(home, own["by_state"], own["overall"])
    beliefs.sightings[:] = own["sightings"]
    return beliefs


def _write(belief: Any) -> dict[str, Any]:
    if not isinstance(belief, ByPrice):
        return asdict(belief)
    arrays = {"prices": belief.prices.tolist(), "weights": belief.weights.tolist()}
    return arrays | {"edges": list(belief.edges), "tie_share": belief.tie_share}


def _read(data: Mapping[str, Any]) -> Belief:
    if "parts" in data:
        return Mixture(data["weights"], [Gaussian(**part) for part in data["parts"]])
    if "edges" in data:
        return ByPrice(**data)
    return Histogram(**data) if "prices" in data else Gaussian(**data)
