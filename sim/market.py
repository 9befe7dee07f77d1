"""The Mesa model: one step is one round of auctions."""

import math
import time
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from operator import ne, sub
from typing import Any

import mesa
import numpy as np
from loky import cpu_count

from agents.bidder import Bidder
from policies import PASS, InputError
from policies.arrays import Floats
from policies.money import to_money
from policies.valuation import best_bundle
from scenarios.loading import Source, load
from scenarios.streams import Stream, stream
from sim.auction import DISCLOSURES, Sale, decide
from sim.collector import RoundCollector
from sim.log import Log, Metrics, Moments, Outcome
from sim.results import Run
from sim.seating import seat_bidders, tie_shares
from sim.welfare import Optimum, best_allocation

# Smaller or quicker than this between them, a round's solves are over before threads would pay.
_THREADS_FROM_BYTES = 32 * 2**20
_THREADS_FROM_SECONDS = 0.008


class Market(mesa.Model):  # type: ignore[misc]
    """A market to step through. `sim.run` plays a whole one.

    `bids_every` and `beliefs_every` thin those tables to every n-th round; 0 turns one off.
    A large market plans on `threads` threads, by default one for each core.
    """

    def __init__(
        self,
        scenario: Source = "paper",
        *,
        bids_every: int = 1,
        beliefs_every: int = 1,
        threads: int | None = None,
    ) -> None:
        if threads is not None and threads < 1:
            raise InputError(f"threads must be at least 1, got {threads}")
        spec = load(scenario).resolve()
        super().__init__(rng=stream(spec.seed, Stream.TIES))
        self.spec = spec  # Mesa keeps the name `scenario` for itself
        self.round = 0
        self.metrics: Metrics | None = None  # of the last round
        self.bidders, size = seat_bidders(self, spec)
        self.datacollector = RoundCollector()
        self._threads = (threads or cpu_count()) if size >= _THREADS_FROM_BYTES else 1
        self._planning_seconds = 0.0
        self._log = Log(spec, bids_every, beliefs_every)
        self._optimum: Optimum | None = None
        self._bundles_used: list[int | None] = [None] * len(self.bidders)
        self._stage_of = {resource.name: stage for stage, resource in enumerate(spec.resources)}
        self._arrivals = {turn for b in spec.bidders for turn in (b.joins, b.leaves)}
        self._redrawing = [seat for seat, b in enumerate(spec.bidders) if b.redraw is not None]
        self._moments: Moments
        self._gather()

    def step(self) -> None:
        """Play a round: bidders plan, each resource is auctioned in turn, and bidders learn."""
        self.round += 1
        self._update_bidders()
        self._plan()
        believed = self._moments
        sales = self._hold_auctions()
        outcomes = {seat: self._settle(seat, sales) for seat in self._present}
        self._moments = self._read_beliefs(believed.places)
        self.metrics = self._measure(sales, outcomes, believed)
        self._log.record(self.round, self.metrics, sales, outcomes, believed)
        self.datacollector.collect(self)
        self.running = self.round < self.spec.rounds

    def results(self) -> Run:
        """The rounds played so far."""
        return Run(self.spec, {self.round: self._log.tables()}, self._optimum)

    def _gather(self) -> None:
        """Note who plays this round, and who is asked into each auction."""
        self._present = {
            seat: bidder
            for seat, bidder in enumerate(self.bidders)
            if self.spec.bidders[seat].plays(self.round)
        }
        self._tie_shares = tie_shares(list(self._present), self.spec.ties)
        self._invited: list[list[tuple[int, Bidder]]] = [[] for _ in self.spec.resources]
        for seat, bidder in self._present.items():
            for name in bidder._watched:
                self._invited[self._stage_of[name]].append((seat, bidder))
        places = [(s, self._stage_of[n]) for s, b in self._present.items() for n in b._followed]
        self._moments = self._read_beliefs(np.reshape(places, (-1, 2)).astype(float))

    def _read_beliefs(self, places: Floats) -> Moments:
        held = [
            bidder.beliefs[name] for bidder in self._present.values() for name in bidder._followed
        ]
        return Moments(places, [belief.mean for belief in held], [belief.sd for belief in held])

    def _update_bidders(self) -> None:
        """Let bidders join and leave, redraw values, and have the optimum follow."""
        arrivals = self.round in self._arrivals
        if arrivals:
            self._gather()
            for bidder in self.bidders:
                bidder._reset()
        for seat in self._redrawing:
            self.bidders[seat].problem = self.spec.problem_at(seat, self.round)[0]
        if arrivals or self._redrawing or self._optimum is None:
            self._optimum = self._find_optimum()

    def _find_optimum(self) -> Optimum:
        wants = {bidder.name: bidder.problem.bundles for bidder in self._present.values()}
        return best_allocation(wants, self.spec.optimum_seconds)

    def _plan(self) -> None:
        """Threads change no result, so they are used whenever the last round's solves were slow."""
        start, bidders = time.perf_counter(), list(self._present.values())
        if self._threads > 1 and self._planning_seconds >= _THREADS_FROM_SECONDS:
            queue = iter(bidders)  # each thread takes the next bidder
            with ThreadPoolExecutor(self._threads) as pool:
                list(pool.map(_open_round, [queue] * self._threads))
        else:
            _open_round(bidders)
        self._planning_seconds = time.perf_counter() - start

    def _hold_auctions(self) -> list[Sale]:
        # One draw for each auction, tied or not, so that compared runs share their luck.
        draws = self.rng.random(len(self._invited)).tolist()
        tick, by_lot = self.spec.tick or 1.0, self.spec.ties == "random"
        sales: list[Sale] = []
        prices: list[float | None] = []
        for stage, invited in enumerate(self._invited):
            ticks, bids = {}, {}
            for seat, bidder in invited:
                if (bid := bidder._bid(stage, prices)) != PASS:
                    ticks[seat], bids[seat] = bid, to_money(bid, tick)
            sale = decide(bids, draws[stage] if by_lot else 0.0)
            if sale.winner is not None:
                self.bidders[sale.winner]._win(stage, ticks[sale.winner])
            sales.append(sale)
            prices.append(sale.price)
        return sales

    def _settle(self, seat: int, sales: list[Sale]) -> Outcome:
        """Reckon up a bidder's round, and show it what it may see."""
        bidder, stage_of = self.bidders[seat], self._stage_of
        problem, bundle = bidder.problem, None
        value = spent = stranded = 0.0
        utility = idle = problem.money_utility(problem.endowment)
        if bidder.holdings:
            bundle = best_bundle(problem.bundles, bidder.holdings)
            value, used = (bundle.value, bundle.resources) if bundle else (0.0, ())
            spent = to_money(problem.levels - 1 - bidder._ticks, problem.tick)
            spare = [sales[stage_of[name]] for name in bidder.holdings if name not in used]
            stranded = math.fsum([sale.price or 0.0 for sale in spare])
            utility = value + problem.money_utility(bidder.money)
        disclose = DISCLOSURES[self.spec.disclosure]
        seen = {name: disclose(sales[stage_of[name]], seat) for name in bidder._followed}
        bidder._learn(seen, bundle, utility - idle, self._tie_shares[seat])
        number = None if bundle is None else problem.bundles.index(bundle) + 1
        return Outcome(value, spent, utility, utility - idle, stranded, number)

    def _measure(
        self, sales: list[Sale], outcomes: dict[int, Outcome], believed: Moments
    ) -> Metrics:
        assert self._optimum is not None
        used: list[int | None] = [None] * len(self.bidders)
        values, stranded, losses = [], 0.0, 0.0
        for seat, outcome in outcomes.items():
            used[seat] = outcome.bundle
            values.append(outcome.value)
            stranded += outcome.stranded
            losses += min(outcome.surplus, 0.0)
        drift = math.fsum(map(abs, map(sub, self._moments.means, believed.means)))
        reallocated = sum(map(ne, used, self._bundles_used))
        self._bundles_used = used
        welfare, benchmark = math.fsum(values), self._optimum.benchmark
        return Metrics(
            welfare=welfare,
            optimal_welfare=benchmark,
            efficiency=welfare / benchmark if benchmark > 0 else 1.0,
            revenue=math.fsum([sale.price or 0.0 for sale in sales]),
            optimum_proven=self._optimum.proven,
            stranded=stranded,
            negative_surplus=losses,
            reallocated=reallocated,
            belief_drift=drift / max(len(believed.means), 1),
        )

    def _forget(self) -> None:
        """Drop the rounds logged so far, once they are kept elsewhere."""
        self._log.clear()
        for column in self.datacollector.model_vars.values():
            column.clear()

    def _snapshot(self) -> dict[str, Any]:
        """All that carries over to the next round, as plain data."""
        return {
            "round": self.round,
            "rng": self.rng.bit_generator.state,
            "optimum": self._optimum and asdict(self._optimum),
            "bundles_used": self._bundles_used,
            "bidders": [bidder._snapshot() for bidder in self.bidders],
        }

    def _restore(self, snapshot: Mapping[str, Any]) -> None:
        self.round = snapshot["round"]
        self.rng.bit_generator.state = snapshot["rng"]
        self._optimum = snapshot["optimum"] and Optimum(**snapshot["optimum"])
        self._bundles_used = snapshot["bundles_used"]
        for bidder, own in zip(self.bidders, snapshot["bidders"], strict=True):
            bidder._restore(own)
        self._gather()


def _open_round(bidders: Iterable[Bidder]) -> None:
    for bidder in bidders:
        bidder._reset()
        bidder._plan()
