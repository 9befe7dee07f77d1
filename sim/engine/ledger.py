"""Money and holdings during a round. Only the market changes them."""

from collections import defaultdict
from collections.abc import Mapping

from agents.bidders.bidder import Bidder
from agents.turn import Account, opening_account
from policies import InputError
from policies.problem.money import to_money


class Ledger:
    """Opens with every endowment whole. Each bidder gets a copy of its account as it changes."""

    def __init__(self, bidders: Mapping[int, Bidder]) -> None:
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
        purse, ticks, holdings = self.accounts[seat]
        self._enter(seat, Account(purse, ticks - round(bid / purse.tick), holdings))

    def charge(self, seat: int, resource: str, price: float, *, wins: bool) -> float:
        """Take the price, to the nearest tick, and return what was taken."""
        purse, ticks, holdings = self.accounts[seat]
        asked = price / purse.tick
        cost = round(asked) if 0 <= asked < ticks + 1 else None
        if cost is None or cost > ticks:
            raise InputError(
                f"the auction rule charges {self._bidders[seat].name!r} {price!r} for "
                f"{resource!r}; a payment is from 0 to the bidder's money, "
                f"{purse.money_at(ticks):g}"
            )
        if wins:
            holdings += (resource,)
        self._enter(seat, Account(purse, ticks - cost, holdings))
        taken, paid = to_money(cost, purse.tick), self.paid[seat]
        paid[resource] = paid.get(resource, 0.0) + taken
        return taken

    def sell(self, seat: int, resource: str, price: float) -> None:
        """The holder gives the resource up, and gets the price."""
        purse, ticks, holdings = self.accounts[seat]
        kept = tuple([name for name in holdings if name != resource])
        self._enter(seat, Account(purse, ticks + round(price / purse.tick), kept))
        self.paid[seat][resource] -= price

    def _enter(self, seat: int, account: Account) -> None:
        self.accounts[seat] = self._bidders[seat].account = account
