"""The rule under which the winner pays the best rival bid."""

from dataclasses import dataclass

from agents import Seen
from policies.problem.traits import SECOND_PRICE
from sim.engine.rules.base import Sale
from sim.engine.rules.first_price import FirstPrice


@dataclass(frozen=True)
class SecondPrice(FirstPrice):
    """The top bid wins, and pays the best rival bid, or else the reserve. It takes no settings.

    Example:
        >>> SecondPrice().decide({0: 5.0, 1: 3.0}, reserve=0.0, draw=0.0).price
        3.0
    """

    planned_as = SECOND_PRICE.name

    def decide(self, bids: dict[int, float], reserve: float, draw: float) -> Sale:
        sale = super().decide(bids, reserve, draw)
        price = reserve if sale.runner_up_bid is None else sale.runner_up_bid
        return sale if sale.winner is None else sale._replace(price=price)

    def show(self, sale: Sale, seat: int, disclosure: str) -> Seen:
        seen = super().show(sale, seat, disclosure)
        return seen._replace(rival=sale.runner_up_bid, hidden=False) if seen.hidden else seen
