"""The market that the page shows, built from what the page's controls hold."""

import threading
from dataclasses import dataclass

from policies import InputError
from scenarios import Scenario, load
from scenarios.scenario import with_solvers
from sim.market import Market

AS_WRITTEN = "as in the scenario"


@dataclass(frozen=True)
class Choice:
    source: str
    seed: str = ""  # as typed; blank keeps the scenario's
    solver: str = AS_WRITTEN
    learner: str = AS_WRITTEN
    own_solvers: tuple[tuple[str, str], ...] = ()  # bidder and solver

    def scenario(self) -> Scenario:
        named = {"solver": self.solver, "learner": self.learner}
        settings: dict[str, object] = {k: v for k, v in named.items() if v != AS_WRITTEN}
        if typed := self.seed.strip():
            if not (typed.isascii() and typed.isdigit() and len(typed) < 19):
                raise InputError(f"seed: must be a whole number from 0 up, got {typed[:40]!r}")
            settings["seed"] = int(typed)
        return with_solvers(load(self.source).vary(**settings).resolve(), dict(self.own_solvers))


class LiveMarket(Market):
    """Mesa's Reset button calls the class again with the same `choice`."""

    def __init__(self, choice: Choice) -> None:
        super().__init__(choice.scenario())
        self.between_rounds = threading.Lock()  # Play steps on one thread while another draws

    def step(self) -> None:
        with self.between_rounds:
            super().step()
