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
        account, tick = self.accounts[seat], self._bidders[seat].problem.tick
        self._enter(seat, account.ticks - round(bid / tick), account.holdings)

    def charge(self, seat: int, resource: str, price: float, *, wins: bool) -> float:
        """Take the price, to the nearest tick, and return what was taken."""
        bidder, account = self._bidders[seat], self.accounts[seat]
        tick = bidder.problem.tick
        cost = round(price / tick) if 0 <= price < account.money + tick else None
        if cost is None or cost > account.ticks:
            raise InputError(
                f"the auction rule charges {bidder.name!r} {price!r} for {resource!r}; "
                f"a payment is from 0 to the bidder's money, {account.money:g}"
            )
        holdings = (*account.holdings, resource) if wins else account.holdings
        self._enter(seat, account.ticks - cost, holdings)
        taken, paid = to_money(cost, tick), self.paid[seat]
        paid[resource] = paid.get(resource, 0.0) + taken
        return taken

    def sell(self, seat: int, resource: str, price: float) -> None:
        """The holder gives the resource up, and gets the price."""
        account, tick = self.accounts[seat], self._bidders[seat].problem.tick
        kept = tuple([name for name in account.holdings if name != resource])
        self._enter(seat, account.ticks + round(price / tick), kept)
        self.paid[seat][resource] -= price

    def _enter(self, seat: int, ticks: int, holdings: tuple[str, ...]) -> None:
        bidder = self._bidders[seat]
        money = bidder.problem.purse.money_at(ticks)
        self.accounts[seat] = bidder.account = Account(ticks, money, holdings)
