"""The settings that change what is shown, and leave the market as it is."""

from dataclasses import dataclass

from scenarios import ResolvedScenario
from sim.dashboard.choice import Query, last, read_money

STRIDES = ("1", "5", "10", "50", "250", "1000")
OF_THE_BIDDER = ("prices_from", "at", "holding", "price_before")
VIEW_KEYS = ("stride", "bidder", "bidders_from", "sales_from", *OF_THE_BIDDER)

_MOST_STEPS = 1_000  # to the last round, at the stride that a market opens with


@dataclass(frozen=True)
class View:
    """A name that the market lacks gives way to a default, which the controls then show."""

    stride: int
    seat: int
    prices_from: str
    at: str
    holding: tuple[str, ...]
    price_before: float | None
    bidders_from: str = ""
    sales_from: str = ""


def read_view(spec: ResolvedScenario, query: Query) -> View:
    names = [bidder.name for bidder in spec.bidders]
    stride, bidder, price = (last(query, key) for key in ("stride", "bidder", "price_before"))
    return View(
        stride=int(stride) if stride in STRIDES else _first_stride(spec.rounds),
        seat=names.index(bidder) if bidder in names else 0,
        prices_from=last(query, "prices_from"),
        at=last(query, "at"),
        holding=tuple(query.get("holding", ())),
        price_before=read_money("price before", price) if price.strip() else None,
        bidders_from=last(query, "bidders_from"),
        sales_from=last(query, "sales_from"),
    )


def _first_stride(rounds: int) -> int:
    strides = [int(stride) for stride in STRIDES]
    return next((stride for stride in strides if rounds <= stride * _MOST_STEPS), strides[-1])
