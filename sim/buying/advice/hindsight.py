"""The best purchases for a buyer who knew every price: a knapsack with quotas, solved exactly.

With x[i] = 1 where lot i is bought, and c[i] its price with the premium:

    maximise Σ x[i] · (value[i] − c[i]),
    where Σ x[i] · c[i] ≤ the budget, and the lots under each cap number at most its limit.
"""

import time
from collections.abc import Mapping

import numpy as np
from scipy.optimize import Bounds, LinearConstraint

from policies import TooLargeError
from sim.buying.advice.buyer import Buyer, SoFar
from sim.theory.highs import milp_until

_SECONDS = 60


def best_purchases(buyer: Buyer, prices: Mapping[str, float]) -> dict[str, float]:
    """The lots to buy, with their prices. `prices` are those of the lots that sold."""
    money = buyer.money_left(SoFar([]))
    gains = {
        name: (buyer.lots[name].value or 0.0) - price * (1 + buyer.premium)
        for name, price in prices.items()
    }
    names = [name for name in prices if gains[name] > 0 and prices[name] <= money]
    if not names:
        return {}
    # Scaled, since the solver's tolerances are absolute.
    costs = -np.array([gains[name] for name in names]) * (1e6 / max(gains.values()))
    rows = [[prices[name] / money * 1e6 for name in names]]
    rows += [[float(cap.covers(buyer.lots[name].group)) for name in names] for cap in buyer.caps]
    limits = [1e6, *(cap.at_most for cap in buyer.caps)]
    deadline = time.monotonic() + _SECONDS
    while True:
        found = milp_until(
            deadline,
            costs,
            constraints=LinearConstraint(np.array(rows), ub=np.array(limits)),
            integrality=np.ones(len(names)),
            bounds=Bounds(0, 1),
        )
        if found is None or not found.success:
            raise TooLargeError(
                f"the best purchases in hindsight were not proven in {_SECONDS} s; use fewer lots"
            )
        taken = found.x > 0.5
        best = {name: prices[name] for name, is_taken in zip(names, taken, strict=True) if is_taken}
        if not buyer.has_overspent(SoFar([], best)):
            return best
        # The solver's tolerance let these pass the budget by a hair, so rule them out.
        rows.append(taken.astype(float).tolist())
        limits.append(len(best) - 1)
