"""Files of the Combinatorial Auction Test Suite (Leyton-Brown, Pearson and Shoham, 2000).

After `goods`, `bids` and `dummy` counts, each line is a bid: its number, its value, its goods,
and `#`. Goods numbered from `goods` on are dummies, which make bids exclusive and are never sold.
"""

import re

from policies import Bundle, InputError, TooLargeError
from policies.errors import at_place
from scenarios.defaults import default_endowment
from scenarios.limits import MAX_BUNDLES, MAX_RESOURCES
from scenarios.scenario import Scenario

_COUNTS = {"goods": MAX_RESOURCES, "bids": MAX_BUNDLES, "dummy": MAX_BUNDLES}


def is_cats(text: str) -> bool:
    return bool(re.search(r"^[^\S\n]*goods[^\S\n]+\d+[^\S\n]*(%.*)?$", text, re.I | re.M))


def read_cats(text: str) -> Scenario:
    counts: dict[str, int] = {}
    numbers: set[int] = set()
    alternatives: dict[int, list[Bundle]] = {}  # by dummy good; a lone bid has a key below 0
    for line_number, line in enumerate(text.split("\n"), start=1):
        words = line.partition("%")[0].replace("#", " # ").split()
        with at_place(f"line {line_number}"):
            if words and words[0].lower() in _COUNTS:
                if numbers or words[0].lower() in counts:
                    raise InputError(f"{words[0]!r} must stand once, before the bids")
                counts[words[0].lower()] = _read_count(words)
            elif words:
                number, bundle, dummy = _read_bid(words, counts)
                if number in numbers:
                    raise InputError(f"bid {number} stands twice")
                numbers.add(number)
                if len(numbers) > counts["bids"]:
                    raise InputError(f"there are more bids than the {counts['bids']} declared")
                alternatives.setdefault(-1 - number if dummy is None else dummy, []).append(bundle)
    if not numbers or len(numbers) < counts["bids"]:
        raise InputError(
            f"the file has {len(numbers)} of {counts.get('bids', 'its')} bids; is it cut short?"
        )
    bidders = [
        {"name": f"b{seat}", "endowment": default_endowment(bundles), "bundles": bundles}
        for seat, bundles in enumerate(alternatives.values())
    ]
    resources = [{"name": f"g{good}"} for good in range(counts["goods"])]
    return Scenario(resources=resources, bidders=bidders)


def _read_count(words: list[str]) -> int:
    key = words[0].lower()
    if len(words) != 2:
        raise InputError(f"expected one number after {key!r}")
    if (count := _whole(words[1])) > _COUNTS[key]:
        raise TooLargeError(f"{key} {count:,} is more than the limit of {_COUNTS[key]:,}")
    return count


def _read_bid(words: list[str], counts: dict[str, int]) -> tuple[int, Bundle, int | None]:
    if "goods" not in counts or "bids" not in counts:
        raise InputError("expected the 'goods' and 'bids' counts before anything else")
    if words[-1] != "#" or len(words) < 3:
        raise InputError("a bid is its number, its value and its goods, and ends with '#'")
    number, goods = _whole(words[0]), [_whole(word) for word in words[2:-1]]
    try:
        value = float(words[1])
    except ValueError:
        raise InputError(f"the value {words[1]!r} is not a number") from None
    real, known = counts["goods"], counts["goods"] + counts.get("dummy", 0)
    if max(goods, default=0) >= known:
        raise InputError(f"good {max(goods)} is past the {known} goods and dummies declared")
    dummies = sorted({good for good in goods if good >= real})
    if len(dummies) > 1:
        raise InputError(
            f"bid {number} has the dummy goods {', '.join(map(str, dummies))}; a dummy good must "
            "mark one bidder's alternatives, so a bid can have only one"
        )
    if dummies and min(goods) >= real:
        raise InputError(f"bid {number} has only a dummy good, and dummy goods are never sold")
    bundle = Bundle([f"g{good}" for good in goods if good < real], value)
    return number, bundle, dummies[0] if dummies else None


def _whole(word: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", word):
        raise InputError(f"expected a whole number, got {word[:40]!r}")
    return int(word)
