"""One first-price sealed-bid auction, and what each bidder is shown of it."""

from typing import NamedTuple

from agents import Seen


class Sale(NamedTuple):
    """Bidders go by seat, their place in the scenario."""

    bids: dict[int, float]
    winner: int | None = None
    price: float | None = None
    runner_up: int | None = None
    runner_up_bid: float | None = None


def decide(bids: dict[int, float], draw: float) -> Sale:
    """The top bid wins. `draw`, from [0, 1), picks among ties; 0 picks the earliest seat."""
    if not bids:
        return Sale(bids)
    ranked = sorted(bids, key=bids.__getitem__, reverse=True)
    price = bids[ranked[0]]
    if len(ranked) == 1:
        return Sale(bids, ranked[0], price)
    tied = list(bids.values()).count(price)
    winner = ranked.pop(int(draw * tied))
    return Sale(bids, winner, price, ranked[0], bids[ranked[0]])


def disclose_price(sale: Sale, seat: int) -> Seen:
    if sale.winner == seat:
        return Seen(sale.price, True, sale.price, None, True)
    return Seen(sale.bids.get(seat), False, sale.price, sale.price)


def disclose_all(sale: Sale, seat: int) -> Seen:
    won = sale.winner == seat
    rivals = tuple(bid for other, bid in sale.bids.items() if other != seat)
    best_rival = sale.runner_up_bid if won else sale.price
    return Seen(sale.bids.get(seat), won, sale.price, best_rival, False, rivals)


DISCLOSURES = {"price": disclose_price, "all": disclose_all}
