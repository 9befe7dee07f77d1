"""The rule under which the winner pays the best rival bid."""

from dataclasses import dataclass

from agents import Seen
from policies.problem.traits import SECOND_PRICE
from sim.engine.rules.base import Sale
from sim.engine.rules.first_price import FirstPrice


class _AtTheReserve(Sale):
    """A sale whose price does not tell whether a rival bid the reserve, or none bid at all."""


@dataclass(frozen=True)
class SecondPrice(FirstPrice):
    """The top bid wins, and pays the best rival bid, or else the reserve. It takes no settings.

    Example:
        >>> import seqauction
        >>> seqauction.SecondPrice().decide({0: 5.0, 1: 3.0}, reserve=0.0, draw=0.0).price
        3.0
    """

    planned_as = SECOND_PRICE.name

    def decide(self, bids: dict[int, float], reserve: float, draw: float) -> Sale:
        sale = super().decide(bids, reserve, draw)
        if sale.winner is None:
            return sale
        if sale.runner_up_bid is None or sale.runner_up_bid <= reserve:
            return _AtTheReserve._make(sale._replace(price=reserve))
        return sale._replace(price=sale.runner_up_bid)

    def show(self, sale: Sale, seat: int, disclosure: str) -> Seen:
        """The price tells the winner the best rival bid, unless it is the reserve."""
        seen = super().show(sale, seat, disclosure)
        if seen.hidden and not isinstance(sale, _AtTheReserve):
            return seen._replace(rival=sale.runner_up_bid, hidden=False)
        return seen
