"""Gains from best responses, as a table with names for seats and stages."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from scenarios import ResolvedScenario
from sim.theory.exploitability.gain import NOT_MEASURED, Gain


def gains_table(
    spec: ResolvedScenario, seats: Iterable[int], gains: Mapping[int, Gain]
) -> pd.DataFrame:
    rows = [_row(spec, seat, gains.get(seat, NOT_MEASURED)) for seat in seats]
    return pd.DataFrame(rows, columns=["bidder", *Gain._fields])


def _row(spec: ResolvedScenario, seat: int, gain: Gain) -> dict[str, Any]:
    def name(seat: int | None) -> str | None:
        return None if seat is None else spec.bidders[seat].name

    row = gain._asdict() | {"bidder": name(seat)}
    if gain.bids is not None:
        row["bids"] = {spec.resources[stage].name: bid for stage, bid in gain.bids.items()}
    if gain.responses is not None:
        row["responses"] = {tuple(map(name, seats)): bid for seats, bid in gain.responses.items()}
    return row
