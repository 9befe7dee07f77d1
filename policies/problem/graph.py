"""The merged state graph.

Holdings matter only through the best bundle completed and the better bundles that can still be
completed, so holdings that agree on that pair share a state. A state sits at the next auction
that can change it; the auctions in between are skipped. An event is like a resource that is won
by luck. Additive values need one state for each resource, with its value as the win's reward;
under quotas, one for each amount of room that may be left in them.
"""

from collections.abc import Collection
from dataclasses import dataclass

from policies.arrays import Floats, Ints

MAX_STATES = 200_000


@dataclass(frozen=True, eq=False)
class Shape:
    """All of a graph that depends only on the order of the bundles' values."""

    ranks: tuple[int, ...]  # each bundle's place in that order; 0 for a worthless one
    stage: list[int]
    win: list[int]
    lose: list[int]
    links: Ints
    own_links: Ints  # the same, for beliefs that each state has of its own
    waits_for: list[str]  # the resource or event of each deciding state
    due: list[int]  # twice the stage, less 1 at an event: it comes just before that auction
    best_rank: Ints  # of the best bundle completed in each state
    no_rewards: Floats


@dataclass(eq=False, slots=True)
class StateGraph:
    """States numbered in auction order: 0 opens the round, and the final states come last."""

    resources: tuple[str, ...]
    stage: list[int]  # the auction each state waits for; len(resources) in a final state
    win: list[int]  # the next state after a win, for each state that is not final
    lose: list[int]
    worth: Floats  # (states,) value of the best bundle completed
    links: Ints  # (deciding states, 3) index among the useful resources and then events, win, lose
    rewards: Floats  # (deciding states,) utility that a win adds at once, besides `worth`
    most: float  # no holdings are worth more
    shape: Shape

    def __len__(self) -> int:
        return len(self.stage)

    def locate(self, stage: int, holdings: Collection[str], start: int = 0) -> int:
        """The state of a bidder who has these holdings when auction `stage` opens.

        Events that have happened count among the holdings. `start` is any state on the way.
        """
        state, due, waits_for = start, self.shape.due, self.shape.waits_for
        while due[state] < 2 * stage:
            state = self.win[state] if waits_for[state] in holdings else self.lose[state]
        return state

    def banked(self, stage: int, holdings: Collection[str]) -> float:
        """The rewards that these holdings have brought by then."""
        state, total = 0, 0.0
        while self.shape.due[state] < 2 * stage:
            held = self.shape.waits_for[state] in holdings
            total += float(self.rewards[state]) * held
            state = self.win[state] if held else self.lose[state]
        return total

    def states_met(self, holdings: Collection[str]) -> dict[str, int]:
        """The state in which each resource or event that mattered was awaited, on the way here."""
        waits_for, met, state = self.shape.waits_for, {}, 0
        while state < len(waits_for):
            name = waits_for[state]
            met[name] = state
            state = self.win[state] if name in holdings else self.lose[state]
        return met

    def at_event(self, state: int) -> bool:
        return self.shape.due[state] % 2 == 1

    def example_holdings(self) -> list[tuple[str, ...]]:
        """For each state, a smallest set of holdings that leads to it."""
        smallest: dict[int, tuple[str, ...]] = {0: ()}
        for state, (win, lose) in enumerate(zip(self.win, self.lose, strict=True)):
            held = smallest[state]
            for after, holdings in (lose, held), (win, (*held, self.shape.waits_for[state])):
                if after not in smallest or len(holdings) < len(smallest[after]):
                    smallest[after] = holdings
        return [smallest[state] for state in range(len(self))]
