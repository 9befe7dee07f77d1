"""Money and holdings during a round. Only the market changes them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from agents.turn import Account, opening_account
from policies import InputError
from policies.money import to_money

if TYPE_CHECKING:
    from agents import Bidder


class Ledger:
    """Opens with every endowment whole. Each bidder gets a copy of its account as it changes."""

    def __init__(self, bidders: Mapping[int, "Bidder"]) -> None:
        self._bidders = bidders
        self.accounts: dict[int, Account] = {}
        self.paid: dict[int, dict[str, float]] = {}  # by seat and resource
        for seat, bidder in bidders.items():
            self.accounts[seat] = bidder.account = opening_account(bidder.problem)

    def charge(self, seat: int, resource: str, price: float, *, wins: bool) -> float:
        """Take the price, to the nearest tick, and return what was taken."""
        bidder, account = self._bidders[seat], self.accounts[seat]
        purse = bidder.problem.purse
        if not 0 <= price < account.money + purse.tick or round(price / purse.tick) > account.ticks:
            raise InputError(
                f"the auction rule charges {bidder.name!r} {price!r} for {resource!r}; "
                f"a payment is from 0 to the bidder's money, {account.money:g}"
            )
        cost = round(price / purse.tick)
        left, price = account.ticks - cost, to_money(cost, purse.tick)
        holdings = (*account.holdings, resource) if wins else account.holdings
        self.accounts[seat] = bidder.account = Account(left, purse.money_at(left), holdings)
        paid = self.paid.setdefault(seat, {})
        paid[resource] = paid.get(resource, 0.0) + price
        return price
