"""The round metrics on a Mesa `DataCollector`."""

from bisect import bisect_right
from typing import Any

import mesa

from sim.results.tables.schema import COLUMNS


class RoundCollector(mesa.DataCollector):  # type: ignore[misc]
    """Has the columns of the `rounds` table, without Mesa's deep copy of every number."""

    def __init__(self) -> None:
        super().__init__(model_reporters={column: column for column in COLUMNS["rounds"]})

    def collect(self, model: Any) -> None:
        row = (model.round, *model.metrics)
        for column, number in zip(self.model_vars.values(), row, strict=True):
            column.append(number)
        if hasattr(self, "_collection_steps"):  # from Mesa 3.4 on, `batch_run` finds rows by it
            self._collection_steps.append(model.time)

    def forget_after(self, round: int) -> None:
        kept = bisect_right(self.model_vars["round"], round)
        for column in *self.model_vars.values(), getattr(self, "_collection_steps", []):
            del column[kept:]
