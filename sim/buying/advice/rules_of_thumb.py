"""Simple ways to bid, which a plan should beat. Each gives a limit for the first lot to come."""

from collections.abc import Callable

from sim.buying.advice.buyer import Buyer, SoFar

Rule = Callable[[Buyer, SoFar], float]


def value(buyer: Buyer, so_far: SoFar) -> float:
    """The hammer price at which winning gains nothing."""
    return (buyer.lots[so_far.to_come[0]].value or 0.0) / (1 + buyer.premium)


def half_of_value(buyer: Buyer, so_far: SoFar) -> float:
    return value(buyer, so_far) / 2


def even_split(buyer: Buyer, so_far: SoFar) -> float:
    """The money left is shared between as many lots as could still be bought."""
    return min(value(buyer, so_far), buyer.money_left(so_far) / _places_left(buyer, so_far))


def likely_price(buyer: Buyer, so_far: SoFar) -> float:
    return min(value(buyer, so_far), buyer.lots[so_far.to_come[0]].median)


RULES: dict[str, Rule] = {
    "up to each value": value,
    "up to half of each value": half_of_value,
    "up to an even split of what is left": even_split,
    "up to each likely price": likely_price,
}


def limit_by(rule: Rule, buyer: Buyer, so_far: SoFar) -> float | None:
    """The rule's limit, kept within the budget and the quotas."""
    group = buyer.lots[so_far.to_come[0]].group
    if not all(buyer.room_left(cap, so_far) for cap in buyer.caps if cap.covers(group)):
        return None
    return min(rule(buyer, so_far), buyer.money_left(so_far))


def _places_left(buyer: Buyer, so_far: SoFar) -> int:
    room = {cap: buyer.room_left(cap, so_far) for cap in buyer.caps}
    places = 0
    for name in so_far.to_come:
        own = [cap for cap in room if cap.covers(buyer.lots[name].group)]
        if all(room[cap] for cap in own):
            places += 1
            for cap in own:
                room[cap] -= 1
    return places
