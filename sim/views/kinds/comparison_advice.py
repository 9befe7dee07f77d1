"""Which solver to use, from a comparison's measured times and losses.

The grid to consider is the fastest that loses at most 1% of the surplus, on the priors and on
learned beliefs and at every setting; or failing that, the one that loses least. The exact solver's
time is taken to run straight between the ticks that were measured, and is never extended past them.
"""

import numpy as np
import pandas as pd

from sim.studies.comparison import Comparison
from sim.views.text.numbers import in_full, number

_ACCEPTABLE = 0.01  # of the surplus


def advice(comparison: Comparison) -> str:
    fixed, settings = comparison.fixed, comparison.settings
    if "levels" not in fixed or fixed["levels"].isna().any():  # in part stored by release 0.3
        return ""
    # Each combination of settings may have ticks of its own, so they are lined up by their order.
    fineness = fixed.groupby([*settings, "solver"])["tick"].rank(ascending=False)
    by_tick = fixed.assign(fineness=fineness).groupby(["solver", "fineness"], sort=False)
    means = by_tick[["seconds", "levels"]].mean()
    costs = pd.concat([fixed, comparison.learned]).groupby("solver")["loss_share"].max().fillna(0)
    if "exact" not in costs:
        return "The exact solver failed, so no other could be held to it."
    if len(costs) == 1:
        return ""
    exact, costs = means.xs("exact"), costs.drop("exact")
    acceptable = costs.index[costs <= _ACCEPTABLE]
    seconds = means["seconds"].groupby("solver").mean()
    grid = str(seconds[acceptable].idxmin() if len(acceptable) else costs.idxmin())
    lead = (exact["seconds"] - means.xs(grid)["seconds"]).dropna().to_numpy()
    levels = exact["levels"].to_numpy()[: len(lead)]

    cost = f"{'up to ' if settings else ''}{number(100 * costs[grid], 2)}% of the surplus"
    ticks = fixed["tick"][fineness == 1].unique()
    tick = f"a tick of {in_full(ticks[0])}" if len(ticks) == 1 else "these ticks"
    here = f"At {tick} ({levels[0]:,.0f} money levels{' on average' if settings else ''})"
    time = f"{number(1000 * exact['seconds'].iloc[0], 2)} ms"
    if lead[0] > 0:
        times = number(exact["seconds"].iloc[0] / (exact["seconds"].iloc[0] - lead[0]), 2)
        return (
            f"{here}, use exact if {time} a plan is quick enough, or else {grid}, which is {times} "
            f"times as fast and costs {cost}."
        )
    use_exact = f"{here}, use exact: it loses nothing, and takes {time}."
    if lead.max() <= 0:
        return f"{use_exact} {grid} was no faster up to {levels[-1]:,.0f} levels; try finer ticks."
    past = int(np.argmax(lead > 0))
    even = np.interp(0, lead[past - 1 : past + 1], levels[past - 1 : past + 1])
    return (
        f"{use_exact} From about {float(f'{even:.2g}'):,.0f} levels on, {grid} is faster, and "
        f"costs {cost}."
    )
