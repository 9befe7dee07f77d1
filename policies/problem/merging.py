"""Building the merged state graph, of which `policies.problem.graph` has an example.

A *step* is a useful auction or an event, in the order in which they come. A bundle's *rank* is its
place in the order of the values, from 1; holdings that complete none have rank 0. A state is known
by its key: (the step that it waits for, the rank completed, the set of better bundles still open).

The search starts from (0, 0, all bundles), and follows a win and a loss from each key:

    a loss    closes the bundles that need the step
    a win     completes the open bundles that end at the step, and closes those that are no better

It then skips to the next step that an open bundle needs. In the example, the van has rank 1 and the
pair rank 2. Losing the truck gives (van, 0, {van}), and so does winning it and losing the fuel:
the two merge. Only ranks enter, so redrawn values mostly find their `Shape` already made.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from policies.copying import formerly
from policies.errors import TooLargeError
from policies.problem.bundles import Bundle, Event
from policies.problem.graph import MAX_STATES, Shape, StateGraph
from policies.problem.quotas import Quota, counting_states

_KEPT_STATES = 20_000  # in the shapes that a builder remembers

# (step, rank of the best completed bundle, bit set of the better bundles still open)
_Key = tuple[int, int, int]
_Edges = tuple[list[_Key], list[int], list[int]]  # states, and where a win and a loss lead


@formerly(_due="_half_steps")
class GraphBuilder:
    """Builds graphs for one bidder's bundles at any values, reusing the shapes that recur."""

    def __init__(
        self,
        resources: tuple[str, ...],
        useful: Sequence[str],
        bundles: Sequence[Bundle],
        events: Sequence[Event],
        additive: bool,
        quotas: Sequence[Quota],
    ) -> None:
        self._resources, self._additive, self._quotas = resources, additive, quotas
        stage_of = dict(zip(resources, range(len(resources)), strict=True))
        steps = [(2 * stage_of[name], name) for name in useful]
        steps += [(2 * stage_of[event.after] + 1, event.name) for event in events]
        self._beliefs = sorted(range(len(steps)), key=lambda index: steps[index][0])
        self._half_steps = [steps[index][0] for index in self._beliefs] + [2 * len(resources)]
        self._names = [steps[index][1] for index in self._beliefs]
        step_of = {name: step for step, name in enumerate(self._names)}
        self._steps = [[step_of[name] for name in (*b.resources, *b.needs)] for b in bundles]
        self._shapes: dict[tuple[int, ...], Shape] = {}

    def graph(self, values: Sequence[float], refunds: Mapping[str, float]) -> StateGraph:
        """`refunds` is the utility that each resource brings back if it ends up unused."""
        if self._additive:
            return self._summed(values)
        if refunds:
            return self._refunded(values, refunds)
        distinct = sorted({0.0, *values})
        rank_of = dict(zip(distinct, range(len(distinct)), strict=True))
        shape = self.shape(tuple([rank_of[value] for value in values]))
        return self._valued(shape, distinct, shape.no_rewards, distinct[-1])

    def shape(self, ranks: tuple[int, ...]) -> Shape:
        if ranks not in self._shapes:
            edges = self._counted(ranks) if self._additive else self._merged(ranks)
            shape = self._laid_out(ranks, edges)
            if len(self._shapes) * len(shape.stage) > _KEPT_STATES:
                self._shapes.clear()
            self._shapes[ranks] = shape
        return self._shapes[ranks]

    def _summed(self, values: Sequence[float]) -> StateGraph:
        shape = self.shape(tuple([int(value > 0) for value in values]))
        value_of = {self._names[steps[0]]: v for steps, v in zip(self._steps, values, strict=True)}
        rewards = np.array([value_of[name] for name in shape.waits_for], dtype=float)
        return self._valued(shape, [0.0], rewards, math.fsum(values))

    def _refunded(self, values: Sequence[float], refunds: Mapping[str, float]) -> StateGraph:
        """Every win earns its refund at once, and the bundle that is used gives them up again."""
        # Equal values no longer merge: it matters which bundle is used, and that is the first.
        order = sorted(
            (i for i, value in enumerate(values) if value > 0), key=lambda i: (values[i], -i)
        )
        rank_of = {index: rank for rank, index in enumerate(order, start=1)}
        shape = self.shape(tuple([rank_of.get(index, 0) for index in range(len(values))]))
        back = [refunds.get(name, 0.0) for name in self._names]
        worths = [0.0] + [values[i] - sum([back[step] for step in self._steps[i]]) for i in order]
        rewards = np.array([refunds.get(name, 0.0) for name in shape.waits_for], dtype=float)
        return self._valued(shape, worths, rewards, max(values, default=0.0) + sum(back))

    def _valued(
        self, shape: Shape, by_rank: Sequence[float], rewards: np.ndarray, most: float
    ) -> StateGraph:
        return StateGraph(
            resources=self._resources,
            stage=shape.stage,
            win=shape.win,
            lose=shape.lose,
            worth=np.array(by_rank)[shape.best_rank],
            transitions=shape.transitions,
            rewards=rewards,
            most=most,
            shape=shape,
        )

    def _counted(self, ranks: Sequence[int]) -> _Edges:
        steps = sorted(own[0] for own, rank in zip(self._steps, ranks, strict=True) if rank)
        waits_for, win, lose = counting_states([self._names[step] for step in steps], self._quotas)
        steps.append(len(self._names))
        return [(steps[index], 0, 0) for index in waits_for], win, lose

    def _merged(self, ranks: Sequence[int]) -> _Edges:
        # Bit i stands for the i-th least valuable bundle, so a set's highest bit is its best.
        order = sorted(range(len(ranks)), key=ranks.__getitem__)
        final = len(self._names)
        needs, ends = [0] * final, [0] * final
        no_better = {0: 0}  # how many bundles have at most a rank
        for bit, index in enumerate(order):
            for step in self._steps[index]:
                needs[step] |= 1 << bit
            ends[max(self._steps[index])] |= 1 << bit
            no_better[ranks[index]] = bit + 1

        waiting: list[dict[_Key, None]] = [{} for _ in range(final + 1)]
        count = 0

        def state_at(step: int, rank: int, still_open: int) -> _Key:
            nonlocal count
            closed = (1 << no_better[rank]) - 1
            still_open &= ~closed
            while still_open and not needs[step] & still_open:
                step += 1
            key = (step if still_open else final, rank, still_open)
            if key not in waiting[key[0]]:
                waiting[key[0]][key] = None
                count += 1
                if count > MAX_STATES:
                    raise TooLargeError(
                        f"the bundles need more than {MAX_STATES:,} states, the limit; use fewer "
                        "bundles, or auction each bundle's resources closer together"
                    )
            return key

        state_at(0, 0, (1 << len(order)) - 1)
        wins, losses = [], []
        for step in range(final):
            for _, rank, still_open in waiting[step]:
                completed = still_open & ends[step]
                rank_if_won = ranks[order[completed.bit_length() - 1]] if completed else rank
                wins.append(state_at(step + 1, rank_if_won, still_open))
                losses.append(state_at(step + 1, rank, still_open & ~needs[step]))
        keys = [key for step in waiting for key in step]
        number = {key: state for state, key in enumerate(keys)}
        return keys, [number[key] for key in wins], [number[key] for key in losses]

    def _laid_out(self, ranks: tuple[int, ...], edges: _Edges) -> Shape:
        keys, win, lose = edges
        deciding = [step for step, _, _ in keys[: len(win)]]
        half_step = [self._half_steps[step] for step, _, _ in keys]
        beliefs = [self._beliefs[step] for step in deciding]
        return Shape(
            ranks=ranks,
            stage=[(each + 1) // 2 for each in half_step],
            win=win,
            lose=lose,
            transitions=np.column_stack([beliefs, win, lose]).astype(np.int64),
            own_transitions=np.column_stack([range(len(win)), win, lose]).astype(np.int64),
            waits_for=[self._names[step] for step in deciding],
            half_step=half_step,
            best_rank=np.array([rank for _, rank, _ in keys], dtype=np.int64),
            no_rewards=np.zeros(len(win)),
        )
