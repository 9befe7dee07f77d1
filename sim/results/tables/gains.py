"""Gains from best responses, as a table with names for seats and stages."""

from collections.abc import Mapping

import pandas as pd

from scenarios import ResolvedScenario
from sim.theory.exploitability.responses import Gain


def gains_table(spec: ResolvedScenario, gains: Mapping[int, Gain]) -> pd.DataFrame:
    names = {seat: bidder.name for seat, bidder in enumerate(spec.bidders)}
    rows = []
    for seat, gain in gains.items():
        bids = {spec.resources[stage].name: bid for stage, bid in (gain.bids or {}).items()}
        responses = {
            tuple(None if winner is None else names[winner] for winner in winners): bid
            for winners, bid in (gain.responses or {}).items()
        }
        found = (None if gain.bids is None else bids, None if gain.responses is None else responses)
        rows.append((names[seat], *gain[:-2], *found))
    return pd.DataFrame(rows, columns=["bidder", *Gain._fields])
