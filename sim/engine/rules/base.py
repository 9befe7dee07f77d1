"""What every auction rule is: who wins, what is paid, and what each bidder is shown."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar, NamedTuple

from agents import Seen
from policies.problem.traits import DEFAULT_AUCTION


class Sale(NamedTuple):
    """How one auction ended. Amounts are in money.

    Bidders go by *seat*, their place in the scenario, from 0.

    Args:
        bids: By seat.
        winner: Its seat; None if the resource went unsold.
        price: What the winner pays.
        runner_up: The seat of the best of the other bidders.
        runner_up_bid: Its bid.
        fees: What anyone pays besides, by seat, as in an all-pay auction.

    Example:
        >>> import seqauction
        >>> seqauction.Sale({0: 5.0, 1: 3.0}, winner=0, price=5.0).price
        5.0
    """

    bids: dict[int, float]
    winner: int | None = None
    price: float | None = None
    runner_up: int | None = None
    runner_up_bid: float | None = None
    fees: Mapping[int, float] | None = None


def winning_bid_of(sale: Sale) -> float | None:
    return None if sale.winner is None else sale.bids[sale.winner]


class AuctionRule(ABC):
    """Decides each auction. Subclass it, and give an instance as a scenario's `auction`.

    A subclass supplies `decide`. A rule holds settings only, and draws nothing itself.
    `planned_as` names the built-in rule that bidders plan for, and whose timing the auctions have.

    Example:
        >>> import seqauction
        >>> class Lottery(seqauction.AuctionRule):
        ...     def decide(self, bids, reserve, draw):
        ...         if not bids:
        ...             return seqauction.Sale(bids)
        ...         winner = list(bids)[int(draw * len(bids))]
        ...         return seqauction.Sale(bids, winner=winner, price=reserve)
        >>> Lottery().decide({0: 5.0, 1: 3.0}, reserve=1.0, draw=0.7).winner
        1
    """

    planned_as: ClassVar[str] = DEFAULT_AUCTION

    @property
    def is_built_in(self) -> bool:
        """Whether a scenario can store it by name. A user's subclass cannot be."""
        return type(self).__module__.rpartition(".")[0] == __package__

    @abstractmethod
    def decide(self, bids: dict[int, float], reserve: float, draw: float) -> Sale:
        """`bids` are by seat, in seat order, and none is below the reserve.

        `draw`, from [0, 1), is a random number for breaking ties. It is 0 under `ties = "first"`.
        """

    def show(self, sale: Sale, seat: int, disclosure: str) -> Seen:
        """What this seat learns: the winning bid or, under "all" disclosure, every bid."""
        bids, winner, price = sale.bids, sale.winner, sale.price
        bid, won = bids.get(seat), winner == seat
        winning_bid = None if winner is None else bids[winner]
        if disclosure == "all":
            rival = sale.runner_up_bid if won else winning_bid
            others = tuple([amount for other, amount in bids.items() if other != seat])
            return Seen(bid, won, price, rival, rival_bids=others)
        hidden = won  # its own win hides what its rivals bid
        rival = None if hidden else winning_bid
        return Seen(bid, won, price, rival, hidden)
