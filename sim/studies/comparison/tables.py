"""A comparison's means across markets. Each table opens with the settings that were varied."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from sim.studies.comparison.jobs import LIVE_MEASURES
from sim.studies.machinery.varying import groups
from sim.theory.intervals import NOT_NEGATIVE, across_seeds, paired

Rows = Iterator[dict[str, Any]]
_ADDED_IN_0_4 = ["certified_loss", "surplus", "levels"]  # which follow the released columns


def _by_market(rows: pd.DataFrame) -> pd.DataFrame:
    """Of one solver at one tick: the means over each market's bidders, by seed."""
    figures = rows.loc[:, "optimal_value":]
    return figures.astype(float).groupby(rows["seed"]).mean()


def _losses(markets: pd.DataFrame) -> dict[str, float]:
    """Runs that an earlier release stored have no surplus, and do not count in the share."""
    loss, known = across_seeds(markets["loss"], NOT_NEGATIVE), markets.dropna(subset="surplus")
    surplus = known["surplus"].mean()
    share = known["loss"].mean() / surplus if surplus > 0 else float("nan")
    return {"loss_low": loss.low, "loss_high": loss.high, "surplus": surplus, "loss_share": share}


def fixed_rows(problems: pd.DataFrame, settings: list[str]) -> Rows:
    for labels, rows in groups(problems, settings) if len(problems) else ():
        ordered = rows.sort_values("tick", ascending=False, kind="stable")
        for keys, group in groups(ordered, ["tick", "solver"]):
            markets = _by_market(group)
            markets = markets.reindex(columns=markets.columns.union(_ADDED_IN_0_4, sort=False))
            means = {str(name): float(mean) for name, mean in markets.mean().items()}
            added = {name: means.pop(name) for name in _ADDED_IN_0_4}
            yield labels | keys | {"markets": len(markets)} | means | _losses(markets) | added


def learned_rows(markets: pd.DataFrame, settings: list[str]) -> Rows:
    for labels, group in groups(markets, [*settings, "solver"]) if len(markets) else ():
        yield labels | {"markets": len(group), "loss": group["loss"].mean()} | _losses(group)


def live_rows(markets: pd.DataFrame, settings: list[str]) -> Rows:
    keys = [*settings, "solver", "baseline", "switch", "measure"]
    for labels, group in groups(markets, keys) if len(markets) else ():
        limits = LIVE_MEASURES[labels["measure"]]
        found, verdict = paired(group["difference"], float(group["before"].abs().max()), limits)
        yield labels | {
            "markets": len(group),
            "difference": found.mean,
            "low": found.low,
            "high": found.high,
            "verdict": verdict.value,
        }
