"""What a round came to for one bidder."""

import math
from dataclasses import dataclass

from policies import Bundle
from policies.problem.money import to_money
from sim.engine.ledger import Ledger
from sim.engine.lineup import Lineup


@dataclass(slots=True)
class Outcome:
    utility: float
    value: float = 0.0
    spent: float = 0.0
    surplus: float = 0.0  # utility, less that of keeping the endowment
    stranded: float = 0.0  # paid for resources outside the bundle used
    bundle: int | None = None  # the one used, counting its problem's bundles from 1
    used: Bundle | None = None  # that bundle or, with additive values, the sum of several


def outcome_of(seat: int, lineup: Lineup, ledger: Ledger) -> Outcome:
    problem, account = lineup.bidders[seat].problem, ledger.accounts[seat]
    purse = problem.purse
    if seat not in ledger.paid:
        return Outcome(purse.idle)

    used = problem.bundle_of(account.holdings + lineup.events_known(seat, len(problem.resources)))
    paid = ledger.paid[seat]
    utility = purse.utility(account.money)
    outcome = Outcome(utility, spent=to_money(purse.levels - 1 - account.ticks, purse.tick))
    if used is None:
        outcome.stranded = math.fsum(paid.values())
    else:
        outcome.used, outcome.value, outcome.utility = used, used.value, used.value + utility
        if not problem.additive:
            outcome.bundle = 1 + list(map(id, problem.bundles)).index(id(used))
        if len(paid) > len(used.resources):
            outcome.stranded = math.fsum([paid[name] for name in paid.keys() - used.resources])
    outcome.surplus = outcome.utility - purse.idle
    return outcome


def efficiency(welfare: float, benchmark: float) -> float:
    """Where no welfare is to be had, none is lost."""
    return welfare / benchmark if benchmark > 0 else 1.0
