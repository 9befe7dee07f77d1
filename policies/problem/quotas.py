"""Limits on how many resources a bidder with additive values may buy.

Which resources it holds then matters only through the room left in each quota, so a state counts,
and does not list. Room for more than is still to come is as good as room for just those.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral

from policies.errors import InputError, TooLargeError
from policies.problem.graph import MAX_STATES

_Room = tuple[int, ...]  # for each quota
_State = tuple[int, _Room]  # the index of the resource that it waits for, and the room


@dataclass(frozen=True, slots=True)
class Quota:
    """At most so many of some resources, for a `Problem` with additive values.

    Quotas may overlap, as one for each group does with one for all. They are for planning: a
    market does not take them.

    Args:
        resources: Their names.
        at_most: How many of them the bidder may buy.

    Example:
        >>> import seqauction
        >>> values = [seqauction.Bundle(["a"], 8), seqauction.Bundle(["b"], 6)]
        >>> either = seqauction.Quota(["a", "b"], at_most=1)
        >>> problem = seqauction.Problem(["a", "b"], values, 10, additive=True, quotas=[either])
        >>> price = seqauction.Histogram([2])
        >>> policy = seqauction.Exact().solve(problem, {"a": price, "b": price})
        >>> policy.bid(stage=1, holdings=[]), policy.bid(stage=1, holdings=["a"])
        (3.0, None)
    """

    resources: Collection[str]
    at_most: int

    def __post_init__(self) -> None:
        if isinstance(self.resources, str):
            raise InputError(f"a quota takes a list of resources: [{self.resources!r}]")
        is_whole = isinstance(self.at_most, Integral) and not isinstance(self.at_most, bool)
        if not is_whole or self.at_most < 0:
            raise InputError(f"at_most must be a whole number from 0 up, got {self.at_most!r}")
        object.__setattr__(self, "resources", tuple(sorted(set(self.resources))))
        object.__setattr__(self, "at_most", int(self.at_most))


def within_quotas(quotas: Sequence[Quota], bought: Iterable[str]) -> list[str]:
    """Of resources in the order of their purchase, those for which there was still room."""
    room = [quota.at_most for quota in quotas]
    counted = []
    for name in bought:
        own = [index for index, quota in enumerate(quotas) if name in quota.resources]
        if all(room[index] for index in own):
            counted.append(name)
            for index in own:
                room[index] -= 1
    return counted


def counting_states(
    resources: Sequence[str], quotas: Sequence[Quota]
) -> tuple[list[int], list[int], list[int]]:
    """The states for these resources, in auction order, with the one final state last.

    Returns the index of the resource that each waits for, and the states after a win and a loss.
    """
    counter = _Counter(resources, quotas)
    counter.reach(0, tuple(quota.at_most for quota in quotas))
    wins, losses = [], []
    for index in range(len(resources)):
        for room in counter.waiting[index]:
            wins.append(counter.reach(index + 1, counter.after_win(index, room)))
            losses.append(counter.reach(index + 1, room))
    states = [(index, room) for index, rooms in enumerate(counter.waiting) for room in rooms]
    number = {state: place for place, state in enumerate(states)}
    return (
        [index for index, _ in states],
        [number[state] for state in wins],
        [number[state] for state in losses],
    )


class _Counter:
    """The states that have been reached so far."""

    def __init__(self, resources: Sequence[str], quotas: Sequence[Quota]) -> None:
        members = [set(quota.resources) for quota in quotas]
        self._quotas_of = [
            [quota for quota, names in enumerate(members) if name in names] for name in resources
        ]
        self._to_come = [(0,) * len(quotas)]  # by index: how many resources of each quota
        for name in reversed(resources):
            pairs = zip(self._to_come[-1], members, strict=True)
            self._to_come.append(tuple(count + (name in names) for count, names in pairs))
        self._to_come.reverse()
        self.waiting: list[dict[_Room, None]] = [{} for _ in range(len(resources) + 1)]
        self._count = 0

    def after_win(self, index: int, room: _Room) -> _Room:
        left = list(room)
        for quota in self._quotas_of[index]:
            left[quota] -= 1
        return tuple(left)

    def reach(self, index: int, room: _Room) -> _State:
        """The state at the next resource, from this one on, for which there is room."""
        while index < len(self._quotas_of) and not self._has_room(index, room):
            index += 1
        room = tuple(map(min, room, self._to_come[index]))
        if room not in self.waiting[index]:
            self.waiting[index][room] = None
            self._count += 1
            if self._count > MAX_STATES:
                raise TooLargeError(
                    f"the quotas need more than {MAX_STATES:,} states, the limit; use fewer or "
                    "smaller quotas, or fewer lots"
                )
        return index, room

    def _has_room(self, index: int, room: _Room) -> bool:
        return 0 not in [room[quota] for quota in self._quotas_of[index]]
