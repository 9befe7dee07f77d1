"""A market that is being watched: it plays up to its last round, and keeps what is shown."""

import math
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from policies import InputError
from scenarios import ResolvedScenario
from scenarios.scenario import has_draws
from sim.dashboard.history import MOST_POINTS, BlockMeans, KeptRounds
from sim.market import Market
from sim.results.holdings import holders
from sim.results.tables.schema import Tables, empty
from sim.theory.equilibrium import Equilibrium, equilibrium_of
from sim.views.kinds.scenario import as_resolved

_MOST_SALES, _LEAST_ROUNDS = 16_000, 16  # in the sample
_ROUNDS_LOGGED_AT_ONCE = 100
_OF_THE_LAST_ROUND = {"rounds", "sales", "bids", "resales", "outcomes", "values", "trials"}


class Measurement(NamedTuple):
    round: int
    exploitability: float
    exact: bool


class LiveMarket:
    def __init__(self, spec: ResolvedScenario) -> None:
        self.spec = spec
        self.market = Market(spec)
        self.terms = as_resolved(spec)
        self.played = 0
        self.failure = ""  # why a round could not be finished

        kept = min(max(_MOST_SALES // len(spec.resources), _LEAST_ROUNDS), MOST_POINTS)
        self.sales, self.beliefs = KeptRounds("sales", kept), KeptRounds("beliefs", kept)
        self.resales = KeptRounds("resales", kept)
        self.efficiency, self.equilibrium_efficiency = BlockMeans(), BlockMeans()
        self.revenue, self.equilibrium_revenue = BlockMeans(), BlockMeans()
        self.exploitability, self.share_exact = BlockMeans(), BlockMeans()
        self.always_proven = True
        self.budgets_may_bind = False  # in any equilibrium so far, which ignores them

        self.last_round: dict[str, list[dict[str, Any]]] = {}  # its rows, by table
        self.holder_of: dict[str, str] = {}  # by resource, as that round ended
        self.last_measurement: Measurement | None = None
        self._present: list[bool] | None = None
        self._equilibrium: Equilibrium | None = None

    @property
    def is_over(self) -> bool:
        return self.played >= self.spec.rounds or bool(self.failure)

    def play(self, rounds: int) -> None:
        end = min(self.played + rounds, self.spec.rounds)
        while self.played < end and not self.failure:
            equilibria = []
            try:
                for _ in range(min(end - self.played, _ROUNDS_LOGGED_AT_ONCE)):
                    self.market.step()
                    equilibria.append(self._current_equilibrium())
            except InputError as error:
                failed = self.played + len(equilibria) + 1
                self.failure = f"Round {failed} could not be played: {error}"
            if equilibria:
                self._take_in(equilibria)

    def _current_equilibrium(self) -> Equilibrium | None:
        """It changes only as bidders come and go."""
        spec, round = self.spec, self.market.round
        present = [bidder.plays(round) for bidder in spec.bidders]
        if present != self._present:
            self._present, self._equilibrium = present, None
            if not has_draws(spec):  # as in a run's summary
                with suppress(InputError):
                    self._equilibrium = equilibrium_of(spec, round, self.market.results().optimum)
                    self.budgets_may_bind |= self._equilibrium.budgets_may_bind
        return self._equilibrium

    def _take_in(self, equilibria: list[Equilibrium | None]) -> None:
        tables = self.market.take_tables() or {}
        rounds = tables["rounds"]["round"].to_pylist()
        self.played = rounds[-1]
        self.efficiency.extend(rounds, tables["rounds"]["efficiency"].to_pylist())
        self.revenue.extend(rounds, tables["rounds"]["revenue"].to_pylist())
        efficiencies = [each.efficiency if each else math.nan for each in equilibria]
        revenues = [each.revenue if each else math.nan for each in equilibria]
        self.equilibrium_efficiency.extend(rounds, efficiencies)
        self.equilibrium_revenue.extend(rounds, revenues)
        self.always_proven &= all(tables["rounds"]["optimum_proven"].to_pylist())
        self.sales.extend(tables["sales"], self.played)
        self.resales.extend(tables.get("resales", empty("resales")), self.played)
        self.beliefs.extend(tables["beliefs"], self.played)
        self._take_in_gains(tables.get("exploitability", empty("exploitability")))
        self.holder_of = self._holders_in(tables)
        self.last_round = {
            name: tables[name].filter(tables[name]["round"].to_numpy() == self.played).to_pylist()
            for name in tables.keys() & _OF_THE_LAST_ROUND
        }

    def _holders_in(self, tables: Tables) -> dict[str, str]:
        sales, resales = (
            tables.get(name, empty(name)).to_pandas() for name in ("sales", "resales")
        )
        held = holders(sales[sales["round"] == self.played], resales)
        return dict(zip(held["resource"], held["holder"], strict=True))

    def _take_in_gains(self, gains: pa.Table) -> None:
        rounds, gain, exact = (gains[column].to_numpy() for column in ("round", "gain", "exact"))
        for round in np.unique(rounds[rounds <= self.played]).tolist():
            own = rounds == round
            found = Measurement(round, float(np.nanmean(gain[own])), bool(exact[own].all()))
            self.exploitability.extend([round], [found.exploitability])
            self.share_exact.extend([round], [found.exact])
            self.last_measurement = found
