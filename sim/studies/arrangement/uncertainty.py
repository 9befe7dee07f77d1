"""What a seller does not know: the bidders' first beliefs, and perhaps their values.

With fixed values a seed changes only ties, and yet learning is chaotic. So runs that differ only
in their seeds can agree on a gain that the slightest change of beliefs would undo.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from policies import Gaussian
from scenarios import BidderSpec, ResolvedScenario
from scenarios.resolving.streams import Stream, stream
from scenarios.schema.parts import bundles_of
from scenarios.schema.validation import changed


class Spreads(NamedTuple):
    """Each is the sd of the logarithm of a random factor whose mean is 1."""

    beliefs: float
    values: float


def drawn_market(spec: ResolvedScenario, spreads: Spreads, seed: int) -> ResolvedScenario:
    """One market that the seller might face. The seed also fixes its ties and its own draws."""
    bidders = []
    for seat, bidder in enumerate(spec.bidders):
        keys: dict[str, Any] = {}
        if spreads.beliefs:
            rng = stream(seed, Stream.UNKNOWN_BELIEFS, seat)
            keys["priors"] = _other_priors(spec.problem_at(seat)[1], spreads.beliefs, rng)
        if spreads.values:
            keys |= _other_values(bidder, spreads.values, stream(seed, Stream.UNKNOWN_VALUES, seat))
        bidders.append(changed(bidder, **keys))
    return changed(spec, bidders=bidders, seed=seed)


def _factor(spread: float, rng: np.random.Generator) -> float:
    return float(rng.lognormal(-(spread**2) / 2, spread))


def _other_priors(
    priors: dict[str, Gaussian], spread: float, rng: np.random.Generator
) -> dict[str, Gaussian]:
    return {name: Gaussian(p.mean * _factor(spread, rng), p.sd) for name, p in priors.items()}


def _other_values(bidder: BidderSpec, spread: float, rng: np.random.Generator) -> dict[str, Any]:
    """A bidder's equal values stay equal, as those of identical lots must."""
    distinct = dict.fromkeys(bundle.value for bundle in bundles_of(bidder))
    drawn = {value: value * _factor(spread, rng) for value in distinct}
    if bidder.additive:
        return {"additive": {name: drawn[value] for name, value in bidder.additive.items()}}
    return {"bundles": [replace(bundle, value=drawn[bundle.value]) for bundle in bidder.bundles]}
