"""A run's tables, in memory or in a folder."""

from functools import cached_property
from pathlib import Path

import pandas as pd

from policies.errors import InputError
from scenarios import Scenario
from sim.analysis.summary import Summary, summarise
from sim.tables.record import Parts, Record
from sim.theory.optimum import Optimum


class Run:
    """What `run`, `open_run` and `Market.results` return. A table is read when first used."""

    def __init__(
        self,
        scenario: Scenario,
        parts: Parts,
        optimum: Optimum | None,
        folder: Path | None = None,
    ) -> None:
        self.scenario = scenario.resolve()
        self.optimum = optimum  # of the last round played
        self.folder = folder
        self.played = max(parts)
        self.record = Record(self.scenario, parts, optimum)

    def table(self, name: str, first: int = 1, last: int | None = None) -> pd.DataFrame:
        """One table, from round `first` to round `last`."""
        return self.record.table(name, first, last)

    @cached_property
    def rounds(self) -> pd.DataFrame:
        return self.table("rounds")

    @cached_property
    def sales(self) -> pd.DataFrame:
        return self.table("sales")

    @cached_property
    def bids(self) -> pd.DataFrame:
        return self.table("bids")

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        return self.table("outcomes")

    @cached_property
    def beliefs(self) -> pd.DataFrame:
        return self.table("beliefs")

    @cached_property
    def exploitability(self) -> pd.DataFrame:
        return self.table("exploitability")

    @cached_property
    def values(self) -> pd.DataFrame:
        return self.table("values")

    @cached_property
    def events(self) -> pd.DataFrame:
        return self.table("events")

    @cached_property
    def resales(self) -> pd.DataFrame:
        return self.table("resales")

    @cached_property
    def summary(self) -> Summary:
        if self.optimum is None:
            raise InputError(f"{self.folder or 'the run'}: holds no rounds yet")
        return summarise(self.record)

    def __repr__(self) -> str:
        spec = self.scenario
        size = f"{len(spec.bidders)} bidders and {len(spec.resources)} resources"
        return f"<Run of {self.played} rounds with {size}>"
