"""The merged state graph.

Holdings matter only through the best bundle completed and the better bundles that can still be
completed, so holdings that agree on that pair share a state. A state sits at the next auction
that can change it; the auctions in between are skipped.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from policies.arrays import Floats, Ints
from policies.errors import TooLargeError
from policies.valuation import Bundle

MAX_STATES = 200_000

# (stage, value of the best completed bundle, bit set of the better bundles still open)
_Key = tuple[int, float, int]


@dataclass(frozen=True, eq=False)
class StateGraph:
    """States numbered in auction order: 0 opens the round, and the final states come last."""

    resources: tuple[str, ...]
    stage: list[int]  # the auction each state waits for; len(resources) in a final state
    win: list[int]  # the next state after a win, for each state that is not final
    lose: list[int]
    worth: Floats  # (states,) value of the best bundle completed
    most: float  # the highest worth
    links: Ints  # (deciding states, 3) index among the useful resources, win, lose

    def __len__(self) -> int:
        return len(self.stage)

    def locate(self, stage: int, holdings: Collection[str]) -> int:
        """The state of a bidder who has these holdings when auction `stage` opens."""
        state = 0
        while self.stage[state] < stage:
            held = self.resources[self.stage[state]] in holdings
            state = self.win[state] if held else self.lose[state]
        return state

    def example_holdings(self) -> list[tuple[str, ...]]:
        """For each state, a smallest set of holdings that leads to it."""
        smallest: dict[int, tuple[str, ...]] = {0: ()}
        for state, (win, lose) in enumerate(zip(self.win, self.lose, strict=True)):
            held = smallest[state]
            for after, holdings in (lose, held), (win, (*held, self.resources[self.stage[state]])):
                if after not in smallest or len(holdings) < len(smallest[after]):
                    smallest[after] = holdings
        return [smallest[state] for state in range(len(self))]


def build_graph(resources: Sequence[str], bundles: Sequence[Bundle]) -> StateGraph:
    # Bit i stands for the i-th least valuable bundle, so a set's highest bit is its best.
    ranked = sorted(bundles, key=lambda bundle: bundle.value)
    final = len(resources)
    stage_of = {name: stage for stage, name in enumerate(resources)}
    needs, ends = [0] * final, [0] * final
    no_better: dict[float, int] = {0.0: 0}  # how many bundles are worth at most a value
    for rank, bundle in enumerate(ranked):
        stages = [stage_of[name] for name in bundle.resources]
        for stage in stages:
            needs[stage] |= 1 << rank
        ends[max(stages)] |= 1 << rank
        no_better[bundle.value] = rank + 1

    waiting: dict[int, list[_Key]] = defaultdict(list)
    seen: set[_Key] = set()

    def reach(stage: int, worth: float, still_open: int) -> _Key:
        still_open = still_open >> no_better[worth] << no_better[worth]
        while still_open and not needs[stage] & still_open:
            stage += 1
        key = (stage if still_open else final, worth, still_open)
        if key not in seen:
            seen.add(key)
            waiting[key[0]].append(key)
            if len(seen) > MAX_STATES:
                raise TooLargeError(
                    f"the bundles need more than {MAX_STATES:,} states, the limit; use fewer "
                    "bundles, or auction each bundle's resources closer together"
                )
        return key

    reach(0, 0.0, (1 << len(ranked)) - 1)
    keys: list[_Key] = []
    wins, losses = [], []
    for stage in range(final):
        for key in waiting[stage]:
            _, worth, still_open = key
            completed = still_open & ends[stage]
            worth_if_won = ranked[completed.bit_length() - 1].value if completed else worth
            keys.append(key)
            wins.append(reach(stage + 1, worth_if_won, still_open))
            losses.append(reach(stage + 1, worth, still_open & ~needs[stage]))
    keys += waiting[final]

    number = {key: state for state, key in enumerate(keys)}
    stages = [key[0] for key in keys]
    win, lose = [number[key] for key in wins], [number[key] for key in losses]
    useful_index = np.cumsum([need > 0 for need in needs]) - 1
    links = np.column_stack([useful_index[stages[: len(win)]], win, lose]).astype(np.int64)
    worths = np.array([key[1] for key in keys])
    return StateGraph(tuple(resources), stages, win, lose, worths, float(worths.max()), links)
