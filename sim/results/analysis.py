"""What the measures of a run are computed from."""

from functools import cached_property
from typing import NamedTuple

import pandas as pd

from policies import InputError
from scenarios.scenario import has_draws
from sim.results.bidders import BidderSummary, summarise_bidders
from sim.results.long_run import LongRun
from sim.results.speed import Speed, speed_of
from sim.results.tables.record import Record
from sim.results.trial_costs import trial_costs
from sim.results.uncertainty import Range, efficiency_bounds
from sim.theory.equilibrium import Equilibrium, equilibrium_of
from sim.theory.optimum import Optimum

AT_OPTIMUM = 1 - 1e-9  # the least efficiency that counts as the optimum


class History(NamedTuple):
    """Of all the rounds played."""

    rounds_at_optimum: int
    last_change: int  # the last round in which a bidder's bundle changed
    always_proven: bool


class Analysis:
    """A run of at least one round. Each part is worked out when first used.

    So a headline does not wait for the bidders' regrets or the equilibrium, which can be slow.
    """

    def __init__(self, record: Record) -> None:
        self.record = record

    @property
    def optimum(self) -> Optimum:
        """Of the last round."""
        assert self.record.optimum is not None
        return self.record.optimum

    @cached_property
    def early(self) -> pd.DataFrame:
        """The first rows of `rounds`, as many as count as final."""
        return self.record.table("rounds", last=self.record.window)

    @cached_property
    def final(self) -> pd.DataFrame:
        """The final rows of `rounds`."""
        return self.record.final("rounds")

    @cached_property
    def final_efficiency_bounds(self) -> Range:
        return efficiency_bounds(self.record, self.final)

    @cached_property
    def long_run(self) -> LongRun:
        return LongRun(self.record)

    @cached_property
    def gains(self) -> pd.DataFrame:
        """The final rows of `exploitability`."""
        return self.record.final("exploitability")

    @cached_property
    def gain_by_bidder(self) -> "pd.Series[float]":
        return self.gains.groupby("bidder")["gain"].mean().dropna()

    @cached_property
    def trial_costs(self) -> dict[str, float]:
        """By bidder, for those who made a trial in the final rounds."""
        trials = self.record.final("trials")
        return trial_costs(self.record.final("outcomes"), trials) if len(trials) else {}

    @cached_property
    def history(self) -> History:
        at_optimum, last_change, proven = 0, 1, True
        for piece in self.record.pieces("rounds"):
            at_optimum += int((piece["efficiency"].to_numpy() >= AT_OPTIMUM).sum())
            changes = piece["round"].to_numpy()[piece["reallocated"].to_numpy() > 0]
            last_change = int(changes.max(initial=last_change))
            proven &= bool(piece["optimum_proven"].to_numpy().all())
        return History(at_optimum, last_change, proven)

    @cached_property
    def speed(self) -> Speed:
        return speed_of(self.record)

    @cached_property
    def bidders(self) -> list[BidderSummary]:
        return summarise_bidders(self.record, self.gain_by_bidder, self.trial_costs)

    @property
    def present(self) -> list[BidderSummary]:
        """The bidders who played in the final rounds."""
        return [bidder for bidder in self.bidders if bidder.utility is not None]

    @property
    def bidders_at_a_loss(self) -> int:
        return sum((b.surplus or 0) < -1e-12 * abs(b.utility or 0) for b in self.present)

    @cached_property
    def equilibrium(self) -> Equilibrium | None:
        """With known values, in the last round. None where it cannot be had."""
        if has_draws(self.record.scenario):  # no one round's would speak for the others
            return None
        try:
            return equilibrium_of(self.record.scenario, self.record.played, self.optimum)
        except InputError:
            return None
