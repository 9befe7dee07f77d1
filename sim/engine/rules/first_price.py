"""The rules under which the winner pays its own bid."""

from dataclasses import dataclass

from policies.problem.traits import FIRST_PRICE, SIMULTANEOUS
from sim.engine.rules.base import AuctionRule, Sale


@dataclass(frozen=True)
class FirstPrice(AuctionRule):
    """The top bid wins, and is paid. It takes no settings.

    Example:
        >>> import seqauction
        >>> seqauction.FirstPrice().decide({0: 5.0, 1: 3.0}, reserve=0.0, draw=0.0).price
        5.0
    """

    planned_as = FIRST_PRICE.name

    def decide(self, bids: dict[int, float], reserve: float, draw: float) -> Sale:
        if not bids:
            return Sale(bids)
        if len(bids) == 1:
            [(winner, price)] = bids.items()
            return Sale(bids, winner, price)
        ranked = sorted(bids, key=bids.__getitem__, reverse=True)  # tied seats stay in order
        price = bids[ranked[0]]
        tied = list(bids.values()).count(price)
        winner = ranked.pop(int(draw * tied))
        runner_up = ranked[0]
        return Sale(bids, winner, price, runner_up, bids[runner_up])


@dataclass(frozen=True)
class Simultaneous(FirstPrice):
    """First price, with all of a round's bids made before any is opened. It takes no settings.

    Example:
        >>> import seqauction
        >>> market = seqauction.load("transport").vary(auction=seqauction.Simultaneous())
    """

    planned_as = SIMULTANEOUS.name
