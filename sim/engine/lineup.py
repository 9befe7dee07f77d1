"""The bidders who play a round, and the auctions that each takes part in."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from agents.bidders.bidder import Bidder
from policies import Gaussian
from policies.errors import InputError, unknown
from scenarios import ResolvedScenario


class Lineup(NamedTuple):
    """All by seat, but for `invited`, which lists the seats in each auction."""

    bidders: dict[int, Bidder]
    invited: list[list[int]]
    stages: dict[int, list[tuple[str, int]]]  # the name and stage of each of its interests
    priors: Sequence[Mapping[str, Gaussian]]
    tie_shares: dict[int, float]
    most: Sequence[float]  # that it would ever pay for a bundle
    luck: dict[int, list[tuple[int, str]]]  # events that happen, each with the stage it follows
    names: tuple[str, ...]  # as bidders are told them: none, unless the disclosure is `named`

    def events_known(self, seat: int, auctions_over: int) -> tuple[str, ...]:
        if seat not in self.luck:
            return ()
        return tuple([name for stage, name in self.luck[seat] if stage < auctions_over])


def line_up(
    spec: ResolvedScenario,
    bidders: dict[int, Bidder],
    priors: Sequence[Mapping[str, Gaussian]],
    most: Sequence[float],
) -> Lineup:
    stage_of = {resource.name: stage for stage, resource in enumerate(spec.resources)}
    invited: list[list[int]] = [[] for _ in stage_of]
    for seat, bidder in bidders.items():
        for name in dict.fromkeys(bidder.interests):
            if name not in stage_of:
                cause = unknown("resource", name, stage_of)
                raise InputError(f"bidder {bidder.name!r}: interests: {cause}")
            invited[stage_of[name]].append(seat)
    pairs = {name: (name, stage) for name, stage in stage_of.items()}
    stages = {seat: [pairs[name] for name in b.interests] for seat, b in bidders.items()}
    return Lineup(
        bidders=bidders,
        invited=invited,
        stages=stages,
        priors=priors,
        tie_shares=_tie_shares(list(bidders), spec.ties),
        most=most,
        luck={},
        names=tuple([each.name for each in spec.bidders]) if spec.disclosure == "named" else (),
    )


def _tie_shares(seats: list[int], ties: str) -> dict[int, float]:
    """The share of ties with one rival, taken at random, that each of these seats wins."""
    if ties == "random" or len(seats) == 1:
        return dict.fromkeys(seats, 0.5)
    return {seat: 1 - place / (len(seats) - 1) for place, seat in enumerate(seats)}


def name_at(seat: int | None, names: Sequence[str]) -> str | None:
    """A winner's, or None for a resource that went unsold."""
    return None if seat is None else names[seat]
