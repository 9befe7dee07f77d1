"""The merged state graph: all that a bidder's holdings can still mean to it.

Holdings matter only through the best bundle completed and the better bundles that can still be
completed, so holdings that agree on that pair share a *state*. A state sits at the next auction
that can change it; the auctions in between are skipped. A *deciding* state has such an auction,
and a *final* one has none left.

For example, a truck, fuel and a van are sold in that order. The bidder values the truck with the
fuel at 20, and the van at 8:

    state   completed   still open     waits for   if won   if lost
    0       nothing     both           truck       1        2
    1       nothing     both           fuel        3        2
    2       nothing     the van        van         4        5
    3       the pair                   final, and worth 20
    4       the van                    final, and worth 8
    5       nothing                    final, and worth 0

State 2 stands both for holding nothing and for holding a truck with no fuel. Six states serve the
15 pairs of a stage and holdings:

    >>> import seqauction
    >>> bundles = [seqauction.Bundle(["truck", "fuel"], 20), seqauction.Bundle(["van"], 8)]
    >>> graph = seqauction.Problem(["truck", "fuel", "van"], bundles, endowment=12).graph
    >>> graph.win, graph.lose, graph.worth.tolist()
    ([1, 3, 4], [2, 2, 5], [0.0, 0.0, 0.0, 20.0, 8.0, 0.0])

An event is like a resource that is won by luck. It falls between two auctions, so time is counted
in *half steps*: auction t is at 2t, and an event that follows it at 2t + 1.

Additive values need one state for each resource, with its value as the win's *reward*; under
quotas, one for each amount of room that may be left in them.
"""

from collections.abc import Collection
from dataclasses import dataclass

from policies.arrays import Floats, Ints
from policies.copying import formerly
from policies.kernels.inputs import BELIEF

MAX_STATES = 200_000


@formerly(links="transitions", own_links="own_transitions", due="half_step")
@dataclass(frozen=True, eq=False)
class Shape:
    """All of a graph that depends only on the order of the bundles' values."""

    ranks: tuple[int, ...]  # each bundle's place in that order; 0 for a worthless one
    stage: list[int]
    win: list[int]
    lose: list[int]
    transitions: Ints
    own_transitions: Ints  # the same, for beliefs that each state has of its own
    waits_for: list[str]  # the resource or event of each deciding state
    half_step: list[int]  # of each state
    best_rank: Ints  # of the best bundle completed in each state
    no_rewards: Floats


@formerly(links="transitions")
@dataclass(eq=False, slots=True)
class StateGraph:
    """States numbered in auction order: 0 opens the round, and the final states come last."""

    resources: tuple[str, ...]
    stage: list[int]  # the auction each state waits for; len(resources) in a final state
    win: list[int]  # the next state after a win, for each state that is not final
    lose: list[int]
    worth: Floats  # (states,) value of the best bundle completed
    transitions: Ints  # (deciding states, 3) `awaited`, `win` and `lose`, as the kernels take them
    rewards: Floats  # (deciding states,) utility that a win adds at once, besides `worth`
    most: float  # no holdings are worth more
    shape: Shape

    def __len__(self) -> int:
        return len(self.stage)

    @property
    def awaited(self) -> Ints:
        """What each deciding state waits for: its index among the useful resources and events."""
        return self.transitions[:, BELIEF]

    @property
    def links(self) -> Ints:
        """Another name for `transitions`."""
        return self.transitions

    def locate(self, stage: int, holdings: Collection[str], start: int = 0) -> int:
        """The state of a bidder who has these holdings when auction `stage` opens.

        Events that have happened count among the holdings. `start` is any state on the way.
        """
        state, half_step, waits_for = start, self.shape.half_step, self.shape.waits_for
        while half_step[state] < 2 * stage:
            state = self.win[state] if waits_for[state] in holdings else self.lose[state]
        return state

    def banked(self, stage: int, holdings: Collection[str]) -> float:
        """The rewards that these holdings have brought by then."""
        state, total = 0, 0.0
        while self.shape.half_step[state] < 2 * stage:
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
        return self.shape.half_step[state] % 2 == 1

    def example_holdings(self) -> list[tuple[str, ...]]:
        """For each state, a smallest set of holdings that leads to it."""
        smallest: dict[int, tuple[str, ...]] = {0: ()}
        for state, (win, lose) in enumerate(zip(self.win, self.lose, strict=True)):
            held = smallest[state]
            for after, holdings in (lose, held), (win, (*held, self.shape.waits_for[state])):
                if after not in smallest or len(holdings) < len(smallest[after]):
                    smallest[after] = holdings
        return [smallest[state] for state in range(len(self))]
