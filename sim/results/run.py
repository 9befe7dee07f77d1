"""A run's tables, in memory or in a folder."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

import pandas as pd

from policies.errors import InputError
from scenarios import Scenario
from scenarios.scenario import learners_in
from sim.results.origin import Maker, Origin, Recipe
from sim.results.standing import Standing, standing
from sim.results.summary import Summary, summarise
from sim.results.tables.record import Parts, Record
from sim.theory.optimum import Optimum
from sim.views.cards import as_html
from sim.views.text.run_cards import run_card, run_line

_STEPPED = Recipe(
    caveat="The market was stepped from Python: the command cannot repeat anything else that the "
    "program did to it."
)


class Run:
    """What `run`, `open_run` and `Market.results` return. A table is read when first used."""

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
        self.optimum = optimum  # of the last round played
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

    @property
    def origin(self) -> Origin:
        spec, recipe = self.scenario, self._recipe
        if self.played < spec.rounds:
            rest = f"It plays all {spec.rounds:,} rounds; these are the first {self.played:,}."
            recipe = recipe._replace(caveat=f"{recipe.caveat} {rest}".strip())
        elif self.played > spec.rounds:
            recipe = Recipe(obstacle="the market was stepped past its scenario's last round")
        return Origin(spec, [spec.seed], learners_in(spec), self._makers, recipe)

    def __repr__(self) -> str:
        try:
            return run_line(self.record, self._standing())
        except (InputError, OSError):  # its folder was replaced, or cannot be read
            return run_line(self.record, None)

    def _repr_html_(self) -> str:
        return as_html(lambda run: run_card(run.record, self._standing()), self)

    def _standing(self) -> Standing | None:
        return standing(self.record) if self.played else None


def _with_logging(logging: Mapping[str, int]) -> Recipe:
    thinned = [(f"--{key.replace('_', '-')}", str(n)) for key, n in logging.items() if n != 1]
    return Recipe([word for pair in thinned for word in pair])
