"""Beliefs as the chance of each whole price, for `policies.kernels.by_price`.

An auction's *edges* cut the price before into ranges. Its *contexts* are "no price before" and then
each range; and if any belief keeps the bidder's *own wins* apart, each range again for those.
A belief that does not go by price has one context. The kernel looks a pmf up in two steps,
with the arrays of `PricePmfs`:

    context = contexts[belief, the price before]
    pmf = chances[rows_of[belief, context]]
"""

import math
from collections.abc import Mapping, Sequence, Sized
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from policies.arrays import Ints
from policies.beliefs.base import Before, Dependence, RoundBeliefs
from policies.beliefs.by_price import ON_EDGE, ByPrice, count_ranges, range_of
from policies.beliefs.distributions import Gaussian
from policies.beliefs.kinds import ByResource, price_table
from policies.errors import InputError
from policies.kernels.by_price import (
    NO_ROW,
    PricePmfs,
    fill_pmfs,
    fill_pmfs_from_rows,
    highest_price,
)
from policies.kernels.inputs import PackedBeliefs
from policies.problem.problem import Problem
from policies.solvers.memory import by_price_bytes

Edges = Mapping[str, Sequence[float]]
_NamedEdges = tuple[tuple[str, tuple[float, ...]], ...]  # the same, as a key for a cache

_NO_EDGES: Edges = {}
_STAND_IN = Gaussian(-1e9, 1)  # holds a `ByPrice` belief's place among the plain ones


class PricedBeliefs(NamedTuple):
    """Beliefs as pmfs. Unless they go by holdings, they serve the same bidder at any values."""

    arrays: PricePmfs
    edges: Edges  # of the contexts, for each resource that has several
    by_state: bool  # whether each state has a belief of its own
    own_wins: bool

    @property
    def contexts(self) -> int:
        """The most that any auction has."""
        return int(self.arrays.rows_of.shape[1])


class _Contexts(NamedTuple):
    """All of the pmfs that stays the same while a learner changes the weights."""

    edges: Edges
    rows_of: Ints  # this and the next two are as in `PricePmfs`
    contexts: Ints
    after_a_win: Ints


def priced_beliefs(
    problem: Problem, beliefs: RoundBeliefs, finer: Edges = _NO_EDGES, *, own_wins: bool = False
) -> PricedBeliefs:
    """`finer` edges and `own_wins` give more contexts: those of a policy that is to be valued."""
    tick, by_state = float(problem.tick), Dependence.HOLDINGS in beliefs.depends_on
    tables = _price_tables(problem, beliefs)
    if (tables or finer) and (problem.events or by_state):
        raise InputError("beliefs by price do not go with events, nor with beliefs by holdings")
    apart = tuple([name for name, table in tables.items() if table.own_wins])
    own_wins = own_wins or bool(apart)
    # Before anything takes memory.
    by_price_bytes(problem, _most_contexts(tables, finer, own_wins=own_wins))

    plain, floors, highest = _plain_beliefs(problem, beliefs, tables), problem.floors, 0.0
    if plain is not None:
        floors, highest = plain.floors, highest_price(plain.components, plain.starts)
    for table in tables.values():
        highest = max(highest, table.prices.item(-1) / tick)
    # All prices that are past the endowment and the last edge share one column.
    top = math.ceil(min(highest, problem.levels))
    if tables or finer:
        own = tuple([(name, table.edges) for name, table in tables.items()])
        more = tuple([(name, tuple(edges)) for name, edges in finer.items()])
        layout = _contexts_by_price(
            problem.useful, tick, top, own, more, apart if own_wins else None
        )
    else:
        layout = _plain_contexts(len(floors), contexts=1, top=top)

    # First come the plain beliefs' rows, and then the tables'.
    next_row = len(floors)
    table_rows = sum([len(table.weights) for table in tables.values()])
    chances = np.zeros((next_row + table_rows, 2, layout.contexts.shape[1] + 1))
    if plain is not None:
        fill_pmfs(plain.components, plain.starts, chances)
    for table in tables.values():
        fill_pmfs_from_rows(
            table.weights, table.prices, tick, float(table.tie_share), chances[next_row:]
        )
        next_row += len(table.weights)
    pmfs = PricePmfs(floors, chances, layout.rows_of, layout.contexts, layout.after_a_win)
    return PricedBeliefs(pmfs, layout.edges, by_state, own_wins)


def _price_tables(problem: Problem, beliefs: RoundBeliefs) -> dict[str, ByPrice]:
    if Dependence.PRICE_BEFORE not in beliefs.depends_on:
        return {}
    found = {name: price_table(beliefs.get(name)) for name in problem.useful}
    return {name: table for name, table in found.items() if table is not None}


def examples_of(edges: Sequence[float], *, own_wins: bool) -> list[Before | None]:
    """One for each context, in order."""
    outcomes = (False, True) if own_wins else (False,)
    return [None, *(Before(price, won) for won in outcomes for price in (-math.inf, *edges))]


def _most_contexts(tables: Mapping[str, ByPrice], finer: Edges, *, own_wins: bool) -> int:
    edges: dict[str, Sized] = {name: table.edges for name, table in tables.items()}
    for name, more in finer.items():
        edges[name] = {*more, *(tables[name].edges if name in tables else ())}
    return max([count_ranges(each, own_wins=own_wins) for each in edges.values()], default=1)


def _plain_beliefs(
    problem: Problem, beliefs: RoundBeliefs, tables: Mapping[str, ByPrice]
) -> PackedBeliefs | None:
    """Those that are not by price, if there are any."""
    if not tables:
        return beliefs.packed(problem)
    if len(tables) == len(problem.useful):
        return None
    return ByResource({**beliefs, **dict.fromkeys(tables, _STAND_IN)}).packed(problem)


def _plain_contexts(beliefs: int, contexts: int, top: int) -> _Contexts:
    """Each belief has one context, and its own row. One more belief serves the final nodes."""
    rows_of = np.full((beliefs + 1, contexts), NO_ROW)
    rows_of[:, 0] = np.arange(beliefs + 1)
    by_price = np.zeros((beliefs + 1, top + 2), np.int64)
    return _Contexts({}, rows_of, by_price, after_a_win=np.zeros(beliefs + 1, np.int64))


@lru_cache(maxsize=64)
def _contexts_by_price(
    useful: tuple[str, ...],
    tick: float,
    top: int,
    own: _NamedEdges,
    finer: _NamedEdges,
    apart: tuple[str, ...] | None,
) -> _Contexts:
    """`own` are the edges of the beliefs' tables, of which those `apart` have rows for own wins.

    If `apart` is None, the contexts do not tell own wins apart either.
    """
    of_tables, own_wins = dict(own), apart is not None
    edges = of_tables | {n: tuple(sorted({*more, *of_tables.get(n, ())})) for n, more in finer}
    top = max([top, *(math.ceil(each[-1] / tick) for each in edges.values() if each)])
    most = max(count_ranges(each, own_wins=own_wins) for each in edges.values())
    layout = _plain_contexts(len(useful), most, top)
    prices, next_row = np.arange(layout.contexts.shape[1]) * (tick * ON_EDGE), len(useful)
    for name, each in edges.items():
        index, examples = useful.index(name), examples_of(each, own_wins=own_wins)
        layout.contexts[index] = 1 + np.searchsorted(each, prices, side="right")
        layout.after_a_win[index] = len(each) + 1 if own_wins else 0
        layout.rows_of[index, : len(examples)] = index
        if name in of_tables:
            own_edges, is_apart = of_tables[name], name in (apart or ())
            rows = [range_of(own_edges, before, own_wins=is_apart) for before in examples]
            layout.rows_of[index, : len(examples)] = np.add(rows, next_row)
            next_row += count_ranges(own_edges, own_wins=is_apart)
    return layout._replace(edges=edges)
