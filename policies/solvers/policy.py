"""What every solver is, and what every solver returns."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from policies.arrays import Floats, Ints
from policies.attributes import refuses_to_set
from policies.beliefs.base import Before, Beliefs
from policies.display import Shown
from policies.errors import InputError, unknown
from policies.kernels.inputs import PASS
from policies.problem.money import ON_TICK, as_money, to_money, to_ticks
from policies.problem.problem import Problem
from policies.solvers.bounds import Bounds
from policies.solvers.memory import table_bytes

if TYPE_CHECKING:
    import pandas as pd


@refuses_to_set(
    ["beliefs", "bundles", "endowment", "money", "money_value", "tick"],
    "solve again, with another Problem or other beliefs",
)
class Policy(Shown, ABC):
    """A bid and an expected utility for any stage, holdings and money.

    Stage t is the moment before the auction of `problem.resources[t]`; the last stage ends the
    round. A resource's name stands for its stage. Events that have happened count among the
    holdings. A subclass supplies `bid_at` and `value_at`, for the states of `problem.graph`.

    Args:
        problem: The one that it is for. Money is in its units, and values are in utility.

    Example:
        >>> import seqauction
        >>> delivery = seqauction.Bundle(["truck", "fuel"], 20)
        >>> problem = seqauction.Problem(["truck", "fuel"], [delivery], endowment=12)
        >>> beliefs = {"truck": seqauction.Gaussian(3, 1), "fuel": seqauction.Gaussian(4, 1)}
        >>> policy = seqauction.Exact().solve(problem, beliefs)
        >>> policy.bid("fuel", holdings=["truck"], money=7), policy.bid(stage=1, holdings=[])
        (6.0, None)
    """

    _view = "policy"

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @abstractmethod
    def bid_at(self, state: int, ticks: int) -> int:
        """The bid in ticks, or PASS, in a state that is not final."""

    @abstractmethod
    def value_at(self, state: int, money: float) -> float:
        """The expected utility at the end of the round, by the solver's own estimate.

        It leaves out the graph's `rewards` for wins before this state.
        """

    def bounds(self) -> Bounds | None:
        """Guarantees on the solver's error, if it gives any."""
        return None

    def points(self, stage: int | str = 0, holdings: Collection[str] = ()) -> Floats:
        """The amounts of money at which the value was computed, not interpolated."""
        return self._every_amount()

    def bid(
        self, stage: int | str = 0, holdings: Collection[str] = (), money: float | None = None
    ) -> float | None:
        """The bid, or None for a pass. The defaults are the opening state."""
        problem, stage = self.problem, self.problem.stage_of(stage)
        state = self._locate(stage, holdings)
        ticks = min(to_ticks(self._checked(money), problem.tick), problem.levels - 1)
        if stage == len(problem.resources) or problem.graph.stage[state] != stage:
            return None
        bid = self.bid_at(state, ticks)
        return as_money(bid, problem.tick)

    def value(
        self, stage: int | str = 0, holdings: Collection[str] = (), money: float | None = None
    ) -> float:
        """The expected utility at the end of the round. The defaults are the opening state."""
        stage = self.problem.stage_of(stage)
        to_come = self.value_at(self._locate(stage, holdings), self._checked(money))
        return to_come + self.problem.graph.banked(stage, holdings)

    def after(self, price: float | None) -> Policy:
        """The policy once the price before is known. Only `ByPrice` beliefs make that matter."""
        return self

    def after_a_win(self, price: float) -> Policy:
        """Like `after`, where the bidder itself won the auction before, and paid this price."""
        return self.after(price)

    def bid_table(self) -> Ints:
        """Bids in ticks, or `PASS`: a row per state with a choice, a column per money level."""
        return self._table(self._bid_row)

    def value_table(self) -> Floats:
        """Expected utilities, laid out as in `bid_table`."""
        return self._table(self._value_row)

    def to_frame(self) -> pd.DataFrame:
        """A row for each money level of each state in which the bidder has a choice.

        `holdings` is a smallest set that leads to the state, and `bid` is NaN for a pass.
        """
        import pandas as pd

        problem, graph = self.problem, self.problem.graph
        money = self._every_amount()
        states = np.repeat(np.arange(len(graph.win)), len(money))
        bids = self.bid_table().ravel().tolist()
        stages = np.take(graph.stage, states)
        frame = pd.DataFrame(
            {
                "stage": stages,
                "resource": np.take(np.array(graph.shape.waits_for, dtype=object), states),
                "holdings": pd.Series(graph.example_holdings()).to_numpy()[states],
                "money": np.tile(money, len(graph.win)),
                "bid": [np.nan if bid == PASS else to_money(bid, problem.tick) for bid in bids],
                "value": self.value_table().ravel(),
            }
        )
        at_auctions = ~np.array([graph.at_event(state) for state in range(len(graph))])
        return frame[at_auctions[states]].reset_index(drop=True)

    def _table(self, row: Callable[[int], NDArray[Any]]) -> NDArray[Any]:
        problem = self.problem
        table_bytes(problem, problem.levels)
        rows = [row(state) for state in range(len(problem.graph.win))]
        return np.reshape(rows, (-1, problem.levels))

    def _every_amount(self) -> Floats:
        table_bytes(self.problem, self.problem.levels)
        return np.array([self.problem.money_at(ticks) for ticks in range(self.problem.levels)])

    def _bid_row(self, state: int) -> Ints:
        return np.array([self.bid_at(state, ticks) for ticks in range(self.problem.levels)])

    def _value_row(self, state: int) -> Floats:
        return np.array([self.value_at(state, money) for money in self._every_amount()])

    def _locate(self, stage: int, holdings: Collection[str]) -> int:
        resources = self.problem.resources
        if isinstance(holdings, str):
            raise InputError(f"holdings are a list of resources: [{holdings!r}]")
        known_after = {event.name: event.after for event in self.problem.events}
        for name in holdings:
            if name in known_after:
                if known_after[name] not in resources[:stage]:
                    raise InputError(f"event {name!r} is not known yet at stage {stage}")
                continue
            if name not in resources:
                raise InputError(unknown("resource", name, resources))
            if name not in resources[:stage]:
                raise InputError(f"{name!r} cannot be held at stage {stage}: it is not sold yet")
        return self.problem.graph.locate(stage, holdings)

    def _checked(self, money: float | None) -> float:
        endowment = self.problem.endowment
        if money is None:
            return endowment
        if not 0 <= money <= endowment + ON_TICK * self.problem.tick:
            raise InputError(f"money must be from 0 to the endowment, {endowment:g}; got {money}")
        return min(money, endowment)


class Solver(ABC):
    """Turns a problem and beliefs into a policy. A subclass supplies `solve`.

    Example:
        >>> import seqauction
        >>> class Wary(seqauction.Solver):
        ...     def solve(self, problem, beliefs):
        ...         wider = {}
        ...         for name, belief in beliefs.items():
        ...             wider[name] = seqauction.Gaussian(belief.mean, 2 * belief.sd)
        ...         return seqauction.Exact().solve(problem, wider)
    """

    @abstractmethod
    def solve(self, problem: Problem, beliefs: Beliefs) -> Policy:
        """Plan against a belief for each resource in `problem.useful`."""


def informed(policy: Policy, before: Before | None) -> Policy:
    if before is None:
        return policy.after(None)
    return policy.after_a_win(before.price) if before.won else policy.after(before.price)


def checked_bids(policy: Policy) -> Ints:
    """The policy's `bid_table` as the market would take it.

    A bid below the reserve is a pass, and an event, which takes no bid, has a bid of 0.
    """
    problem, bids = policy.problem, policy.bid_table().astype(np.int64)
    graph = problem.graph
    bids[[graph.at_event(state) for state in range(len(bids))]] = 0
    faulty = ((bids < PASS) | (bids > np.arange(problem.levels))).any(axis=1)
    if faulty.any():
        raise InputError(f"in state {faulty.argmax()} the policy bids below 0 or above its money")
    return np.where(bids < problem.floors[graph.awaited, None], PASS, bids)
