"""Choosing the most valuable offers, no two of which claim the same thing, within a time limit.

It knows nothing of bidders or resources: whatever may be given out once is a claim. With A of the
shape (claims, offers), which is 1 where the offer makes the claim, this is set packing:

    maximise value · x, where A x ≤ 1 and each x is 0 or 1.

The linear program is solved first, since its value is an upper bound and its solution often whole.
"""

import math
import time
from collections.abc import Hashable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint
from scipy.sparse import csr_array

from policies.arrays import Floats
from sim.theory.highs import milp_until

# HiGHS stops within an absolute gap of 1e-6, so the largest value is scaled to this.
_SCALE = 1e6


class Offer(NamedTuple):
    value: float  # above 0
    claims: Sequence[Hashable]  # one or more, its owner's first


class Packing(NamedTuple):
    chosen: list[int]  # indices of offers, in order
    value: float
    proven: bool
    upper_bound: float
    relaxation: float  # the LP's value or, if that was not solved, a bound on it
    relaxation_solved: bool = True


def pack(offers: Sequence[Offer], seconds: float) -> Packing:
    deadline = time.monotonic() + seconds
    if not offers:
        return Packing(chosen=[], value=0.0, proven=True, upper_bound=0.0, relaxation=0.0)
    values = np.array([offer.value for offer in offers])
    unit = float(values.max()) / _SCALE
    program = partial(
        milp_until, deadline, -values / unit, constraints=_at_most_once(offers), bounds=Bounds(0, 1)
    )

    relaxed = program()
    if relaxed is None or relaxed.status != 0:
        return _without_solver(offers)
    relaxation = -float(relaxed.fun) * unit
    chosen = _by_share(offers, relaxed.x)
    proven, upper_bound = True, relaxation
    if not np.allclose(relaxed.x, np.round(relaxed.x), rtol=0, atol=1e-9):
        result = program(integrality=np.ones(len(offers), dtype=int))
        proven = result is not None and result.status == 0
        if result is not None and result.x is not None:  # time can run out before any is found
            chosen = max(_by_share(offers, result.x), chosen, key=partial(_total, offers))
            upper_bound = min(relaxation, -float(result.mip_dual_bound) * unit)

    value = _total(offers, chosen)
    upper_bound = value if proven else max(upper_bound, value)
    return Packing(
        chosen=chosen,
        value=value,
        proven=proven,
        upper_bound=upper_bound,
        relaxation=max(relaxation, value),
    )


def _without_solver(offers: Sequence[Offer]) -> Packing:
    """Bounds that follow from the offers alone, and so are the same on every machine."""
    merit = np.array([offer.value / math.sqrt(len(offer.claims)) for offer in offers])
    chosen = _greedily(offers, np.argsort(-merit, kind="stable").tolist())
    value = _total(offers, chosen)
    first_claim, later_claims, all_claims = slice(1), slice(1, None), slice(None)
    bound = min(_price_bound(offers, part) for part in (first_claim, later_claims, all_claims))
    bound = max(bound, value)
    return Packing(
        chosen=chosen,
        value=value,
        proven=bound == value,
        upper_bound=bound,
        relaxation=bound,
        relaxation_solved=False,
    )


def _price_bound(offers: Sequence[Offer], priced: slice) -> float:
    """Prices at which every offer costs its value or more add up to a bound, by LP duality."""
    prices: dict[Hashable, float] = {}
    for offer in offers:
        claims = offer.claims[priced] or offer.claims
        share = offer.value / len(claims)
        for claim in claims:
            if share > prices.get(claim, 0.0):
                prices[claim] = share
    return math.fsum(prices.values())


def _by_share(offers: Sequence[Offer], shares: Floats) -> list[int]:
    """Take offers by falling share, where they fit. Whole shares come back as they are."""
    order = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares > 1e-6)]
    return _greedily(offers, order.tolist())


def _greedily(offers: Sequence[Offer], order: Iterable[int]) -> list[int]:
    taken = []
    used: set[Hashable] = set()
    for index in order:
        if used.isdisjoint(offers[index].claims):
            taken.append(index)
            used.update(offers[index].claims)
    return sorted(taken)


def _total(offers: Sequence[Offer], chosen: Iterable[int]) -> float:
    return math.fsum(offers[index].value for index in chosen)


def _at_most_once(offers: Sequence[Offer]) -> LinearConstraint:
    row_of: dict[Hashable, int] = {}
    rows = [row_of.setdefault(claim, len(row_of)) for offer in offers for claim in offer.claims]
    sizes = [len(offer.claims) for offer in offers]
    places = np.array(rows, np.int32), np.repeat(np.arange(len(offers), dtype=np.int32), sizes)
    return LinearConstraint(csr_array((np.ones(len(rows)), places)), ub=1)
