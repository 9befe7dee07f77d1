"""The invented sale's model and shortlist, and a scenario with all that a bidder can have."""

import functools

import seqauction as sa
from sim.buying.reading.lots import read_shortlist


@functools.cache
def model():
    return sa.fit_prices(["invented-2024", "invented-2025"], by=["breed"])


def shortlist():
    """Lots 13, 39, 48, 51, 62, 86, 116, 124, 144, 180, 187, 199, 210 and 225."""
    return read_shortlist("invented-shortlist", ["breed"])


def plan_for(lots=None, **keys):
    keys = {"budget": 6000, "tick": 25} | keys
    return sa.advise(shortlist() if lots is None else lots, model(), **keys)


def haulage(auction="first-price", **keys):
    """Bundles that overlap, an event, a reserve, and a resource that is of no use."""
    prior = {"mean": 3, "sd": 1}
    names = ["truck", "piano", "van", "fuel", "driver"]
    bidder = sa.BidderSpec(
        name="haulier",
        endowment=11,
        events=[{"name": "permit", "chance": 0.6, "after": "van"}],
        bundles=[
            sa.Bundle(["truck", "fuel", "driver"], 30, needs=["permit"]),
            sa.Bundle(["truck", "fuel"], 12),
            sa.Bundle(["van", "driver"], 11),
        ],
        **keys,
    )
    resources = [
        {"name": name, "prior": prior, "reserve": 2.5 * (name == "fuel")} for name in names
    ]
    return sa.Scenario(resources=resources, bidders=[bidder], tick=0.25, auction=auction)
