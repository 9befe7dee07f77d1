"""The head of the page: which market this is, and how far it has got."""

from policies.display import clipped
from sim.dashboard.live_market import LiveMarket
from sim.results.measures import is_scheduled
from sim.views.text.settling import FORCED

_LONGEST_DESCRIPTION = 600


def progress(live: LiveMarket) -> str:
    return f"Round {live.played:,} of {live.spec.rounds:,}"


def description(live: LiveMarket) -> str:
    return clipped(live.spec.description, _LONGEST_DESCRIPTION)


def details(live: LiveMarket) -> list[str]:
    lines = [live.terms]
    if not live.played:
        lines.append("Press Step or Play to hold the first round of auctions.")
    elif is_scheduled(live.spec):
        lines.append(FORCED)
    return lines
