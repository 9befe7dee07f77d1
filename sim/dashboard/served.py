"""The scenario that `serve` was given. It is the only file that the page ever reads."""

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from scenarios import Scenario, load

_VARIABLE = "SEQAUCTION_SERVED"


@dataclass(frozen=True)
class Served:
    source: str
    reading: Mapping[str, Any] = field(default_factory=dict)  # the keyword arguments of `load`
    changes: Mapping[str, Any] = field(default_factory=dict)  # and those of `Scenario.vary`

    def scenario(self, explain: Callable[[str], object]) -> Scenario:
        """Read afresh, so that a reload shows an edit to the file."""
        return load(self.source, **self.reading, explain=explain).vary(**self.changes)

    def as_environment(self) -> dict[str, str]:
        """Solara imports the page by its name, and can pass it no arguments."""
        return {_VARIABLE: json.dumps(asdict(self))}

    @classmethod
    def from_environment(cls) -> "Served":
        return cls(**json.loads(os.environ[_VARIABLE]))
