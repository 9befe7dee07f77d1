"""One kind of bidder's curves, as a script that can play in a market."""

from dataclasses import dataclass

from agents import Turn
from policies import InputError
from sim.theory.private_values.curves import Curves
from sim.theory.private_values.play import NO_BID
from sim.theory.private_values.sale import Kind


@dataclass(frozen=True, eq=False, repr=False)
class EquilibriumBids:
    """It holds only numbers and names, so it can be pickled and its fingerprint is complete."""

    kind: Kind
    curves: tuple[Curves, ...]  # by stage

    def bid(self, stage: int, value: float, price_before: float | None) -> float | None:
        if value < self.kind.least_value:
            return None
        before = NO_BID if price_before is None else price_before
        most = min(float(self.kind.costs.price_for(value)), self.kind.endowment)
        return min(float(self.curves[stage].at(value, before)), most)

    def __call__(self, turn: Turn) -> float | None:
        if len(turn.problem.resources) != len(self.curves):
            raise InputError(
                f"these equilibrium bids were found for {len(self.curves)} lots, and the market "
                f"has {len(turn.problem.resources)}; solve that market with private_equilibrium"
            )
        if turn.holdings or turn.resale:
            return None
        value = max(bundle.value for bundle in turn.problem.bundles)
        bid = self.bid(turn.stage, value, turn.winning_bids[-1] if turn.winning_bids else None)
        if bid is None:
            return None
        # The market raises a reserve to a whole tick, and bids just above the reserve must follow.
        if bid < turn.reserve <= self.kind.costs.price_for(value):
            bid = turn.reserve
        return min(bid, turn.money)

    def __repr__(self) -> str:
        return "equilibrium"
