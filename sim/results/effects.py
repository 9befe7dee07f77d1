"""A measure against the settings that a study crossed, averaged over those that are left out."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from sim.results.measures import Measure
from sim.results.samples import SeedSample, sample_of


class Crossing(NamedTuple):
    """`runs` has a row for each combination of the `settings` and each seed."""

    runs: pd.DataFrame
    settings: Sequence[str]

    def values_of(self, setting: str) -> list[Any]:
        return list(self.runs[setting].unique().tolist())

    @property
    def varied(self) -> list[str]:
        """The settings that have more than one value."""
        return [name for name in self.settings if len(self.values_of(name)) > 1]

    def samples(self, measure: Measure, by: Sequence[str]) -> dict[tuple[Any, ...], SeedSample]:
        """One for each combination of the settings `by`."""
        pooled = math.prod(len(self.values_of(name)) for name in self.settings if name not in by)
        groups = self.runs.groupby(list(by), sort=False)
        return {labels: sample_of(measure, runs, pooled) for labels, runs in groups}
