"""A run's tables, in memory or in a folder."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from policies.display import Shown
from policies.errors import InputError
from scenarios import Scenario
from scenarios.scenario import has_draws, learners_in
from sim.results.origin import Maker, Origin, Recipe
from sim.results.summary import Summary, summarise
from sim.results.tables.record import Parts, Record
from sim.theory.optimum import Optimum

_STEPPED = Recipe(
    caveat="The market was stepped from Python: the command cannot repeat anything else that the "
    "program did to it."
)


class Run(Shown):
    """What `run`, `open_run` and `Market.results` return. A table is read when first used.

    Attributes:
        scenario: The scenario that was played, resolved.
        played: How many rounds the tables hold.
        optimum: The best possible allocation in the last of them.
        folder: Where the tables are stored, or None if they are in memory.

    Example:
        >>> import seqauction
        >>> run = seqauction.run(seqauction.load("transport").vary(rounds=10))
        >>> run.played, run.table("rounds", first=9)["round"].tolist()
        (10, [9, 10])
    """

    _view = "run"

    def __init__(
        self,
        scenario: Scenario,
        parts: Parts,
        optimum: Optimum | None,
        folder: Path | None = None,
        *,
        logging: Mapping[str, int] | None = None,
        makers: Sequence[Maker] = (),
    ) -> None:
        self.scenario = scenario.resolve()
        if optimum is not None:
            optimum = replace(optimum, one_draw=has_draws(self.scenario))
        self.optimum = optimum
        self.folder = folder
        self.played = max(parts)
        self.record = Record(self.scenario, parts, optimum)
        self._recipe = _STEPPED if logging is None else _with_logging(logging)
        self._makers = makers

    def table(self, name: str, first: int = 1, last: int | None = None) -> pd.DataFrame:
        """One table, from round `first` to round `last`."""
        return self.record.table(name, first, last)

    @cached_property
    def rounds(self) -> pd.DataFrame:
        """A row per round: welfare, efficiency, revenue and the other figures of the market."""
        return self.table("rounds")

    @cached_property
    def sales(self) -> pd.DataFrame:
        """A row per round and resource: the winner, the price and the runner-up."""
        return self.table("sales")

    @cached_property
    def bids(self) -> pd.DataFrame:
        """A row per bid, in the rounds in which bids were logged."""
        return self.table("bids")

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        """A row per round and bidder: its value, spending and utility."""
        return self.table("outcomes")

    @cached_property
    def beliefs(self) -> pd.DataFrame:
        """A row per logged round, bidder and resource: the mean and sd of its belief."""
        return self.table("beliefs")

    @cached_property
    def exploitability(self) -> pd.DataFrame:
        """A row per sampled round and bidder: what a best response would gain."""
        return self.table("exploitability")

    @cached_property
    def values(self) -> pd.DataFrame:
        """A row per round, bidder and bundle, where values are redrawn."""
        return self.table("values")

    @cached_property
    def events(self) -> pd.DataFrame:
        """A row per round, bidder and event: whether it happened."""
        return self.table("events")

    @cached_property
    def resales(self) -> pd.DataFrame:
        """A row per resource that was offered for resale."""
        return self.table("resales")

    @cached_property
    def trials(self) -> pd.DataFrame:
        """A row per auction in which a bidder made a trial: its bid, and the one it had planned."""
        return self.table("trials")

    @cached_property
    def summary(self) -> Summary:
        """The measures of the run, most of them over its final rounds."""
        if self.optimum is None:
            raise InputError(f"{self.folder or 'the run'}: holds no rounds yet")
        return summarise(self.record)

    @property
    def origin(self) -> Origin:
        spec, recipe = self.scenario, self._recipe
        if self.played < spec.rounds:
            rest = f"It plays all {spec.rounds:,} rounds; these are the first {self.played:,}."
            recipe = recipe._replace(caveat=f"{recipe.caveat} {rest}".strip())
        elif self.played > spec.rounds:
            recipe = Recipe(obstacle="the market was stepped past its scenario's last round")
        return Origin(spec, [spec.seed], learners_in(spec), self._makers, recipe)


def _with_logging(logging: Mapping[str, int]) -> Recipe:
    options = []
    for key, every in logging.items():
        if every != 1:
            options += [f"--{key.replace('_', '-')}", str(every)]
    return Recipe(options)
