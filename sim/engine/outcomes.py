"""What a round came to, for each bidder and for the market."""

import math
from collections.abc import Mapping, Sequence
from operator import sub
from typing import NamedTuple

from policies import Bundle, Problem
from sim.engine.ledger import Ledger
from sim.engine.lineup import Lineup
from sim.engine.rows import from_fields
from sim.engine.rules import Resale, Sale

_MOST_USES = 64


class Outcome(NamedTuple):
    value: float
    spent: float
    utility: float
    surplus: float  # utility, less that of keeping the endowment
    stranded: float  # paid for resources outside the bundle used
    bundle: int | None  # the one used, counting the bidder's bundles from 1


Reckoning = tuple[Outcome, Bundle | None]  # with what the holdings were used for


class Metrics(NamedTuple):
    welfare: float
    optimal_welfare: float
    efficiency: float
    revenue: float
    optimum_proven: bool
    stranded: float
    negative_surplus: float  # summed over the bidders who made a loss
    reallocated: int  # bidders who used another bundle than in the round before
    belief_drift: float  # how far the round moved a belief's mean, on average


class Moments(NamedTuple):
    """Every belief of every bidder present."""

    lineup: Lineup
    seats: list[int]  # that have beliefs, one for each of their interests
    means: list[float]
    sds: list[float]


_Use = tuple[Bundle | None, int | None]  # a bundle, and its number


class Reckoner:
    """Values each bidder's round. Holdings recur, so it remembers what they are used for."""

    def __init__(self) -> None:
        self._uses: dict[int, tuple[Problem, dict[tuple[str, ...], _Use]]] = {}

    def reckon(self, seat: int, lineup: Lineup, ledger: Ledger) -> Reckoning:
        problem, (ticks, money, holdings) = lineup.bidders[seat].problem, ledger.accounts[seat]
        purse = problem.purse
        if (paid := ledger.paid.get(seat)) is None:
            return from_fields(Outcome, (0.0, 0.0, purse.idle, 0.0, 0.0, None)), None
        if lineup.luck:
            holdings += lineup.events_known(seat, len(problem.resources))
        known = self._uses.get(seat)
        if known is None or known[0] is not problem or len(known[1]) > _MOST_USES:
            known = self._uses[seat] = problem, {}
        bundle, number = known[1].get(holdings) or known[1].setdefault(
            holdings, _use(problem, holdings)
        )
        value, used = (0.0, ()) if bundle is None else (bundle.value, bundle.resources)
        stranded = 0.0
        if len(paid) > len(used):
            stranded = math.fsum([cost for name, cost in paid.items() if name not in used])
        spent, utility = purse.as_money(purse.levels - 1 - ticks), value + purse.utility(money)
        figures = (value, spent, utility, utility - purse.idle, stranded, number)
        return from_fields(Outcome, figures), bundle


def _use(problem: Problem, holdings: tuple[str, ...]) -> _Use:
    bundle = problem.bundle_of(holdings)
    if bundle is None or problem.additive:
        return bundle, None
    return bundle, [*map(id, problem.bundles)].index(id(bundle)) + 1


def read_beliefs(lineup: Lineup) -> Moments:
    seats, all_means, all_sds = [], [], []
    for seat, bidder in lineup.bidders.items():
        means, sds = bidder.forecasts()
        if means:
            seats.append(seat)
            all_means += means
            all_sds += sds
    return from_fields(Moments, (lineup, seats, all_means, all_sds))


def drift(before: Moments, after: Moments) -> float:
    if before.seats != after.seats:  # a user's bidder has taken up or dropped its beliefs
        return math.nan
    if before.means == after.means:
        return 0.0
    return math.fsum(map(abs, map(sub, after.means, before.means))) / max(len(before.means), 1)


class Measures:
    """The market's figures, round after round."""

    def __init__(self) -> None:
        # In the last round, by seat: a bundle's number or, with additive values, its resources.
        self.bundles_used: dict[int, int | str] = {}

    def of_round(
        self,
        sales: Sequence[Sale],
        resales: Sequence[Resale],
        reckonings: Mapping[int, Reckoning],
        benchmark: float,
        proven: bool,
        belief_drift: float,
    ) -> Metrics:
        used: dict[int, int | str] = {}
        values, stranded, losses = [], 0.0, 0.0
        for seat, (outcome, bundle) in reckonings.items():
            if bundle is not None:
                used[seat] = outcome.bundle or repr(bundle.resources)
            values.append(outcome.value)
            stranded += outcome.stranded
            if outcome.surplus < 0:
                losses += outcome.surplus
        changes = used.items() ^ self.bundles_used.items() if used != self.bundles_used else ()
        self.bundles_used = used
        payments = [sale.price for sale in sales if sale.price]
        for sale in [*sales, *[resale.sale for resale in resales]] if resales else sales:
            if sale.fees:
                payments += sale.fees.values()
        welfare = math.fsum(values)
        figures = (
            welfare,
            benchmark,
            welfare / benchmark if benchmark > 0 else 1.0,
            math.fsum(payments),
            proven,
            stranded,
            losses,
            len(dict(changes)),
            belief_drift,
        )
        return from_fields(Metrics, figures)
