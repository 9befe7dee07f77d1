"""Money and holdings during a round. Only the market changes them."""

from collections import defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING

from agents.turn import Account, opening_account
from policies import InputError
from sim.engine.rows import from_fields

if TYPE_CHECKING:
    from agents import Bidder


class Ledger:
    """Opens with every endowment whole. Each bidder gets a copy of its account as it changes."""

    def __init__(self, bidders: Mapping[int, "Bidder"]) -> None:
        self._bidders = bidders
        self.accounts: dict[int, Account] = {}
        self.paid: dict[int, dict[str, float]] = defaultdict(dict)  # by seat and resource
        self.release()

    def release(self) -> None:
        """Make every endowment whole again, once simultaneous bids are in."""
        for seat, bidder in self._bidders.items():
            self.accounts[seat] = bidder.account = opening_account(bidder.problem)

    def set_aside(self, seat: int, bid: float) -> None:
        """Keep the money of a simultaneous bid from being bid again."""
        ticks, _, holdings = self.accounts[seat]
        self._enter(seat, ticks - round(bid / self._bidders[seat].problem.tick), holdings)

    def charge(self, seat: int, resource: str, price: float, wins: bool) -> float:
        """Take the price, to the nearest tick, and return what was taken."""
        bidder, account = self._bidders[seat], self.accounts[seat]
        purse, ticks = bidder.problem.purse, account.ticks
        if (
            not 0 <= price < account.money + purse.tick
            or (cost := round(price / purse.tick)) > ticks
        ):
            raise InputError(
                f"the auction rule charges {bidder.name!r} {price!r} for {resource!r}; "
                f"a payment is from 0 to the bidder's money, {account.money:g}"
            )
        as_money, paid = purse.as_money, self.paid[seat]
        holdings = (*account.holdings, resource) if wins else account.holdings
        after = (ticks - cost, as_money(ticks - cost) + purse.change, holdings)
        self.accounts[seat] = bidder.account = from_fields(Account, after)
        price = as_money(cost)
        paid[resource] = paid[resource] + price if resource in paid else price
        return price

    def sell(self, seat: int, resource: str, price: float) -> None:
        """The holder gives the resource up, and gets the price."""
        ticks, _, holdings = self.accounts[seat]
        ticks += round(price / self._bidders[seat].problem.tick)
        self._enter(seat, ticks, tuple([name for name in holdings if name != resource]))
        self.paid[seat][resource] -= price

    def _enter(self, seat: int, ticks: int, holdings: tuple[str, ...]) -> None:
        purse = (bidder := self._bidders[seat]).problem.purse
        account = from_fields(Account, (ticks, purse.as_money(ticks) + purse.change, holdings))
        self.accounts[seat] = bidder.account = account
