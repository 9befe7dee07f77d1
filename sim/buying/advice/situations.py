"""A plan's limits as one table, for paper: a row for each lot and each way to arrive at it."""

import math
from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from policies import Event
from sim.buying.advice.buyer import SoFar
from sim.buying.advice.plan import Plan

_Holdings = tuple[str, ...]  # lots won and events that happened, beyond those that the plan knows


class Situation(NamedTuple):
    lot: str
    holdings: _Holdings  # the first of those that come to the same
    room: tuple[int, ...]  # in each of the buyer's caps
    limits: list[float | None]  # for each amount of the budget that may be left


def money_columns(plan: Plan, most: int) -> list[float]:
    """Amounts of the budget that may be left: all that can be of use, and round ones below it."""
    top = plan.problem.endowment * (1 + plan.buyer.premium)
    if top == 0:
        return [top]
    power = 10.0 ** math.floor(math.log10(top / most))
    step = next(
        each * power for each in (1, 2, 2.5, 3, 4, 5, 10) if each * power * most >= top * (1 - 1e-9)
    )
    return [top, *(step * count for count in range(math.ceil(top / step - 1e-9) - 1, 0, -1))]


def steps_of(plan: Plan) -> list[str | Event]:
    """The lots to come that are of use, and the events between them, in order."""
    steps: list[str | Event] = []
    for name in plan.so_far.to_come:
        if name in plan.problem.useful:
            steps.append(name)
        steps += [event for event in plan.problem.events if event.after == name]
    return steps


def situations(plan: Plan, budgets_left: Sequence[float]) -> Iterator[Situation]:
    """Those after a win or an event in which the plan bids. There may be very many."""
    columns = [left / (1 + plan.buyer.premium) for left in budgets_left]
    reached: dict[Hashable, _Holdings] = {}
    for step in steps_of(plan):
        most_room_first = sorted(reached.values(), key=partial(_room, plan), reverse=True)
        for holdings in [(), *most_room_first]:
            if isinstance(step, Event):
                onward = (*holdings, step.name)
            else:
                limits = [plan.limit_with(step, holdings, money) for money in columns]
                if all(limit is None for limit in limits):
                    continue
                if holdings:
                    yield Situation(step, holdings, _room(plan, holdings), limits)
                onward = (*holdings, step)
            reached.setdefault(_key(plan, onward), onward)


def _key(plan: Plan, holdings: _Holdings) -> Hashable:
    return _room(plan, holdings) if plan.problem.additive else holdings


def _room(plan: Plan, holdings: _Holdings) -> tuple[int, ...]:
    won = {**plan.so_far.won, **dict.fromkeys(holdings, 0.0)}
    so_far = SoFar(to_come=[], won=won, groups=plan.so_far.groups)
    return tuple(plan.buyer.room_left(cap, so_far) for cap in plan.buyer.caps)
