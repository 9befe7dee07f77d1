"""Auction rules: who wins, what is paid, and what each bidder is shown."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from agents import Seen
from sim.engine.rows import from_fields


class Sale(NamedTuple):
    """How one auction ended. Bidders go by seat, their place in the scenario."""

    bids: dict[int, float]
    winner: int | None = None
    price: float | None = None  # what the winner pays
    runner_up: int | None = None  # the best of the other bidders
    runner_up_bid: float | None = None
    fees: Mapping[int, float] | None = None  # what anyone pays besides, as in an all-pay auction


class Resale(NamedTuple):
    stage: int
    seller: int
    sale: Sale


class AuctionRule(ABC):
    """A subclass supplies `decide`. A rule holds settings only, and draws nothing itself."""

    # The built-in rule that bidders plan for. Under "simultaneous" all bids go in at once.
    planned_as: ClassVar[str] = "first-price"

    @property
    def is_built_in(self) -> bool:
        """Whether a scenario can store it by name. A user's subclass is not."""
        return any(type(self) is type(rule) for rule in RULES.values())

    @abstractmethod
    def decide(self, bids: dict[int, float], reserve: float, draw: float) -> Sale:
        """`bids` are by seat, in seat order, and none is below the reserve.

        `draw`, from [0, 1), is the luck for this auction. It is 0 under `ties = "first"`.
        """

    def show(self, sale: Sale, seat: int, disclosure: str) -> Seen:
        """What this seat learns: the winning bid or, under "all" disclosure, every bid."""
        bids, winner, price = sale.bids, sale.winner, sale.price
        if disclosure == "all":
            rival = (
                sale.runner_up_bid if winner == seat else None if winner is None else bids[winner]
            )
            others = tuple([bid for other, bid in bids.items() if other != seat])
            return from_fields(Seen, (bids.get(seat), winner == seat, price, rival, False, others))
        if winner == seat:
            return from_fields(Seen, (bids[seat], True, price, None, True, ()))
        rival = None if winner is None else bids[winner]
        return from_fields(Seen, (bids.get(seat), False, price, rival, False, ()))


@dataclass(frozen=True)
class FirstPrice(AuctionRule):
    """The top bid wins, and is paid."""

    def decide(self, bids: dict[int, float], reserve: float, draw: float) -> Sale:
        if len(bids) < 2:
            for winner in bids:
                return from_fields(Sale, (bids, winner, bids[winner], None, None, None))
            return from_fields(Sale, (bids, None, None, None, None, None))
        ranked = sorted(bids, key=bids.__getitem__, reverse=True)
        price = bids[ranked[0]]
        tied = [*bids.values()].count(price) if bids[ranked[1]] == price else 1
        winner = ranked.pop(int(draw * tied))
        return from_fields(Sale, (bids, winner, price, ranked[0], bids[ranked[0]], None))


@dataclass(frozen=True)
class SecondPrice(FirstPrice):
    """The top bid wins, and pays the best rival bid, or the reserve if there is none."""

    planned_as = "second-price"

    def decide(self, bids: dict[int, float], reserve: float, draw: float) -> Sale:
        sale = super().decide(bids, reserve, draw)
        price = reserve if sale.runner_up_bid is None else sale.runner_up_bid
        return sale if sale.winner is None else sale._replace(price=price)

    def show(self, sale: Sale, seat: int, disclosure: str) -> Seen:
        seen = super().show(sale, seat, disclosure)
        return seen._replace(rival=sale.runner_up_bid, hidden=False) if seen.hidden else seen


@dataclass(frozen=True)
class Simultaneous(FirstPrice):
    """First price, with all of a round's bids made before any is opened."""

    planned_as = "simultaneous"


RULES = {rule.planned_as: rule for rule in (FirstPrice(), SecondPrice(), Simultaneous())}
