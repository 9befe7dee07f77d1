"""Which method plans a problem exactly, under its rule and with its beliefs."""

from enum import Enum, auto
from functools import cache

from policies.beliefs.base import Dependence, Dependences, require_known
from policies.errors import InputError
from policies.problem.problem import Problem
from policies.problem.traits import Trait, Traits

_IN_SEQUENCE = (Trait.SEQUENTIAL, Trait.PAYS_OWN_BID, Trait.PAYS_RIVAL_BID)
_AT_ONCE = (Trait.SIMULTANEOUS, Trait.PAYS_OWN_BID)


class Method(Enum):
    BY_WINNER = auto()  # only who wins matters: `exact`
    BY_PRICE = auto()  # the best rival bid is paid, or tells of later ones: `price_tables`
    SEALED = auto()  # all bids go in at once: `sealed`


def exact_method(problem: Problem, depends_on: Dependences) -> Method:
    """Refuses a rule or beliefs that no method knows."""
    return _method(problem.traits, depends_on, problem.purse.linear, bool(problem.events))


@cache  # every bidder asks in every round
def _method(traits: Traits, depends_on: Dependences, linear: bool, has_events: bool) -> Method:
    require_known(depends_on, (Dependence.HOLDINGS, Dependence.PRICE_BEFORE), "the exact solver")
    by_price = Dependence.PRICE_BEFORE in depends_on
    if Trait.SIMULTANEOUS in traits:
        traits.require_among(_AT_ONCE, "the exact solver")
        if by_price:
            raise InputError("a simultaneous sale has no price before for beliefs to depend on")
        if not linear:
            raise InputError(
                "bids for a simultaneous sale are planned only with a linear money_value"
            )
        return Method.SEALED

    traits.require_among(_IN_SEQUENCE, "the exact solver")
    if by_price and has_events:
        raise InputError("beliefs by price do not go with events; use another learner")
    return Method.BY_PRICE if by_price or Trait.PAYS_RIVAL_BID in traits else Method.BY_WINNER
