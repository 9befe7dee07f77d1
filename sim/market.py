"""The Mesa model: one step is one round of auctions."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, Unpack

import pandas as pd

from agents import Bidder
from policies import InputError
from policies.attributes import refuses_to_set
from policies.display import Shown
from scenarios.loading import Source
from scenarios.resolving.streams import Stream, stream
from scenarios.scenario import SETTINGS, has_draws
from sim.engine.auctioneer import Auctioneer, Selling
from sim.engine.ledger import Ledger
from sim.engine.lineup import Lineup
from sim.engine.mesa_model import MesaModel, SeedKey
from sim.engine.metrics import Meter, Metrics, all_forecasts, drift
from sim.engine.outcomes import outcome_of
from sim.engine.planning import Planner
from sim.engine.roster import Roster
from sim.results.run import Run
from sim.results.tables.collector import RoundCollector
from sim.results.tables.gains import gains_table
from sim.results.tables.log import Log
from sim.results.tables.schema import Tables
from sim.theory.benchmark import Benchmark
from sim.theory.exploitability.methods import gains
from sim.theory.exploitability.round_start import RoundStart, effort_asked_for
from sim.theory.exploitability.schedule import gains_in_run, sampled_rounds


@refuses_to_set(
    [*SETTINGS, "bids_every", "beliefs_every", "threads"],
    "make a new Market, as in Market(scenario.vary(rounds=50), bids_every=10)",
    read_only=["bidders"],
)
class Market(Shown, MesaModel):
    """A market to step through, round by round, as a Mesa model. `run` plays a whole one.

    Args:
        scenario: A `Scenario`, a file, or a bundled scenario's name. `paper` by default.
        rng: Mesa's name for a seed, or a generator to draw one from. It replaces the scenario's
            seed, and so does the keyword `seed`.
        bids_every: Log the bids of every n-th round; 0 for none.
        beliefs_every: Likewise for the beliefs.
        threads: How many a large market plans on. By default, one for each core.

    Attributes:
        spec: The scenario, resolved. Mesa keeps the name `scenario` for itself.
        bidders: Its bidders, in the scenario's order.
        round: How many rounds have been played.
        metrics: The last round's welfare, efficiency, revenue and other figures.
        datacollector: Those figures for every round, as Mesa's tools read them.

    Example:
        >>> import seqauction
        >>> market = seqauction.Market("transport")
        >>> market.step()
        >>> market.results().rounds["round"].tolist()
        [1]
    """

    _view = "market"

    def __init__(
        self,
        scenario: Source | None = None,
        *,
        rng: Any = None,
        bids_every: int = 1,
        beliefs_every: int = 1,
        threads: int | None = None,
        **kwargs: Unpack[SeedKey],  # SolaraViz on Mesa 3.3 knows no other name for it
    ) -> None:
        scenario = self._load(scenario, rng, kwargs)
        self._make_default(scenario)
        self.spec = scenario.resolve()  # Mesa keeps the name `scenario` for itself
        super().__init__(rng=stream(self.spec.seed, Stream.TIES))
        self.round = 0
        self.metrics: Metrics | None = None  # of the last round
        self.datacollector = RoundCollector()
        self._log = Log(bids_every, beliefs_every)
        self._roster = Roster(self, self.spec)
        self._agents_changed = False
        self.bidders = self._roster.bidders  # by seat, with those who have left
        self._planner = Planner(threads, self._roster.bytes)
        self._draws_to_log = has_draws(self.spec)
        self._auctioneer = Auctioneer(self.spec)
        self._benchmark = Benchmark(self.spec.optimum_seconds, redrawn=self._draws_to_log)
        self._meter = Meter()
        self._sampled = sampled_rounds(self.spec)

    def step(self) -> None:
        """Play a round: bidders plan, each resource is auctioned in turn, and bidders learn."""
        next(self.play_round(self.open_round(), pauses=False), None)

    def open_round(self) -> Lineup:
        """The first half of `step`: who plays the next round, with their values for it."""
        self._follow_agents()
        self.round += 1
        return self._roster.open(self.round)

    def play_round(
        self, lineup: Lineup, *, pauses: bool, frozen: Collection[int] = (), logged: bool = True
    ) -> Selling[None]:
        """The second half of `step`, which waits before each auction if it `pauses`.

        The `frozen` seats learn nothing. A round that is not `logged` is not measured either.
        """
        if logged:
            self._take_notes(lineup)

        ledger = Ledger(lineup.bidders)
        self._planner.plan(lineup.bidders.values())
        # One draw for each auction, tied or not, so that compared runs share their luck.
        draws = self.rng.random(len(self.spec.resources)).tolist()
        held = yield from self._auctioneer.sell(self.round, lineup, ledger, draws, pauses=pauses)

        believed = all_forecasts(lineup) if logged else None
        outcomes = {}
        for seat, bidder in lineup.bidders.items():
            outcomes[seat] = outcome_of(seat, lineup, ledger)
            if seat not in frozen:
                bidder.learn(self._auctioneer.show(self.round, seat, lineup, held, outcomes[seat]))
        if believed is None:
            return

        benchmark, proven = self._best(lineup)
        moved = drift(believed, all_forecasts(lineup))
        self.metrics = self._meter.of_round(
            held, outcomes, benchmark=benchmark, proven=proven, belief_drift=moved
        )
        self._log.record(self.round, self.spec, self.metrics, held, outcomes)
        self._log.record_beliefs(self.round, lineup, believed)
        self._log.record_trials(self.round, lineup)
        self.datacollector.collect(self)
        self.running = self.round < self.spec.rounds

    def exploitability(self, *, limit: int = 1_000_000, draws: int = 4_000) -> pd.DataFrame:
        """What each bidder could gain by a best response in the round that is about to be played.

        A search of more than `limit` positions gives way to a lower bound, and so do draws that
        the bidder cannot know; `draws` rounds are then sampled. The market is left as it was.
        """
        effort = effort_asked_for(limit, draws)
        self._follow_agents()
        start = self._round_start(self.round + 1, self._roster.line_up(self.round + 1))
        found = gains(start, effort)
        return gains_table(self.spec, start.lineup.bidders, found)

    def results(self) -> Run:
        """The rounds played so far."""
        return Run(self.spec, {self.round: self._log.tables(self.spec)}, self._benchmark.optimum)

    def take_tables(self, at_least: int = 0) -> Tables | None:
        """Hand over the rounds logged so far and forget them, once they fill so many cells."""
        if len(self._log) < at_least:
            return None
        tables = self._log.tables(self.spec)
        self._log.clear()
        self.datacollector.forget_after(0)
        return tables

    def snapshot(self) -> dict[str, Any]:
        """All that carries over to the next round, as plain data that no later round changes."""
        optimum, used = self._benchmark.optimum, self._meter.bundles_used
        return {
            "round": self.round,
            "rng": self.rng.bit_generator.state,
            "optimum": optimum and optimum.as_stored(),
            "bundles_used": [used.get(seat) for seat in range(len(self.bidders))],
            "bidders": [bidder.snapshot() for bidder in self.bidders],
        }

    def restore(self, snapshot: Mapping[str, Any]) -> None:
        """Go on from a snapshot of a market with the same scenario. Later rounds are forgotten."""
        self.round = snapshot["round"]
        self.running = self.round < self.spec.rounds
        self._log.forget_after(self.round)
        self.datacollector.forget_after(self.round)
        self.rng.bit_generator.state = snapshot["rng"]
        self._meter.bundles_used = {s: b for s, b in enumerate(snapshot["bundles_used"]) if b}
        for bidder, own in zip(self.bidders, snapshot["bidders"], strict=True):
            bidder.restore(own)
        self._benchmark.restore(self._roster.reopen(self.round), snapshot["optimum"])

    def _follow_agents(self) -> None:
        if self._agents_changed:
            agents = [agent for agent in self.agents if isinstance(agent, Bidder)]
            self.spec = self._roster.update(self.spec, agents, self.round + 1)
            self._agents_changed = False
            self._sampled, self._draws_to_log = sampled_rounds(self.spec), True

    def _take_notes(self, lineup: Lineup) -> None:
        """Log what the round was dealt and, in a sample of rounds, what could be gained in it."""
        if self._draws_to_log:
            self._log.record_draws(self.round, self.spec, lineup)
        if self.round in self._sampled:
            found = gains_in_run(self._round_start(self.round, lineup))
            self._log.record_gains(self.round, found)

    def _round_start(self, round: int, lineup: Lineup) -> RoundStart:
        return RoundStart(self.spec, round, lineup, self._roster.listed, self._auctioneer)

    def _best(self, lineup: Lineup) -> tuple[float, bool]:
        benchmark, proven = self._benchmark.follow(lineup)
        if not proven and (best := self._benchmark.optimum):
            self._log.record_bounds(self.round, best.welfare, best.upper_bound)
        return benchmark, proven


def exploitability(market: Market, *, limit: int = 1_000_000, draws: int = 4_000) -> pd.DataFrame:
    """What each bidder could gain by a best response, in the round that is about to be played.

    Args:
        market: It is left as it was.
        limit: The most positions in one bidder's search. Past them, the gain is a lower bound.
        draws: How many rounds to sample, where a search will not do.

    Returns:
        A row for each bidder who plays that round, with its `gain` in utility.

    Example:
        >>> import seqauction
        >>> gains = seqauction.exploitability(seqauction.Market("transport"))
        >>> bool(gains["exact"].all() and (gains["gain"] >= 0).all())
        True
    """
    if not isinstance(market, Market):
        raise InputError(
            f"exploitability takes a Market, not a {type(market).__name__}; "
            "a run has its own in run.exploitability and run.summary"
        )
    return market.exploitability(limit=limit, draws=draws)
