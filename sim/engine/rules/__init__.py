"""The auction rules. Their traits are in `policies.problem.traits`, under the same names."""

from sim.engine.rules.base import AuctionRule, Sale
from sim.engine.rules.first_price import FirstPrice, Simultaneous
from sim.engine.rules.second_price import SecondPrice

__all__ = ["RULES", "AuctionRule", "FirstPrice", "Sale", "SecondPrice", "Simultaneous"]

RULES: dict[str, AuctionRule] = {
    rule.planned_as: rule for rule in (FirstPrice(), SecondPrice(), Simultaneous())
}
