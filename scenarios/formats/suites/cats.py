"""Files of the Combinatorial Auction Test Suite (Leyton-Brown, Pearson and Shoham, 2000).

After `goods`, `bids` and `dummy` counts, each line is a bid: its number, its value, its goods,
and `#`. Goods numbered from `goods` on are dummies, which make bids exclusive. The Spectrum
Auction Test Suite (SATS) writes the same format, but numbers its dummies -1, -2, ...
"""

import re
from typing import NamedTuple

from policies import InputError, TooLargeError
from policies.errors import at_place
from scenarios.formats.bids import bundle_or_nothing, scenario_from_bids
from scenarios.formats.suites.dummies import Bid, bidders_from
from scenarios.scenario import Scenario
from scenarios.schema.limits import MAX_BUNDLES, MAX_RESOURCES

_COUNTS = {"goods": MAX_RESOURCES, "bids": MAX_BUNDLES, "dummy": MAX_BUNDLES}


class _Line(NamedTuple):
    number: int
    value: float
    goods: list[str]  # the names of the real ones
    dummies: tuple[int, ...]


def is_cats(text: str) -> bool:
    return bool(re.search(r"^[^\S\n]*goods[^\S\n]+\d+[^\S\n]*(%.*)?$", text, re.I | re.M))


def read_cats(text: str) -> Scenario:
    counts: dict[str, int] = {}
    numbers: set[int] = set()
    bids: list[Bid] = []
    from_sats = bool(re.search(r"%\s*file\s+generated\s+by\s+SATS\b", text, re.I))
    for line_number, line in enumerate(text.split("\n"), start=1):
        words = line.partition("%")[0].replace("#", " # ").split()
        with at_place(f"line {line_number}"):
            if words and words[0].lower() in _COUNTS:
                if numbers or words[0].lower() in counts:
                    raise InputError(f"{words[0]!r} must stand once, before the bids")
                counts[words[0].lower()] = _read_count(words)
            elif words:
                bid = _read_bid(words, counts)
                if bid.number in numbers:
                    raise InputError(f"bid {bid.number} stands twice")
                numbers.add(bid.number)
                # For a single bidder, SATS declares only the bids that differ.
                if len(numbers) > (MAX_BUNDLES if from_sats else counts["bids"]):
                    raise InputError(f"there are more bids than the {counts['bids']} declared")
                for bundle in bundle_or_nothing(bid.goods, bid.value):
                    bids.append(Bid(line_number, bundle, bid.dummies))
    if not numbers or len(numbers) < counts["bids"]:
        raise InputError(
            f"the file has {len(numbers)} of {counts.get('bids', 'its')} bids; is it cut short?"
        )
    resources = [f"g{good}" for good in range(counts["goods"])]
    if from_sats and not counts.get("dummy"):
        # Its file for a single bidder has no dummy good, yet the bids are alternatives.
        return scenario_from_bids(resources, {"b0": [bid.bundle for bid in bids]})
    bidders, sold_dummies = bidders_from(bids)
    named = {f"b{seat}": bundles for seat, bundles in enumerate(bidders)}
    return scenario_from_bids(resources + sold_dummies, named)


def _read_count(words: list[str]) -> int:
    key = words[0].lower()
    if len(words) != 2:
        raise InputError(f"expected one number after {key!r}")
    count = _whole(words[1])
    if count > _COUNTS[key]:
        raise TooLargeError(f"{key} {count:,} is more than the limit of {_COUNTS[key]:,}")
    return count


def _read_bid(words: list[str], counts: dict[str, int]) -> _Line:
    if "goods" not in counts or "bids" not in counts:
        raise InputError("expected the 'goods' and 'bids' counts before anything else")
    if words[-1] != "#" or len(words) < 3:
        raise InputError("a bid is its number, its value and its goods, and ends with '#'")
    number, goods = _whole(words[0]), [_whole(word, signed=True) for word in words[2:-1]]
    try:
        value = float(words[1])
    except ValueError:
        raise InputError(f"the value {words[1]!r} is not a number") from None
    real, declared = counts["goods"], counts.get("dummy", 0)
    if max(goods, default=-1) >= real + declared:
        raise InputError(
            f"good {max(goods)} is past the {real + declared} goods and dummies declared"
        )
    if min(goods, default=0) < -declared:
        raise InputError(f"dummy good {min(goods)} is past the {declared} dummies declared")
    names = [f"g{good}" for good in goods if 0 <= good < real]
    dummies = tuple(sorted({good for good in goods if not 0 <= good < real}))
    if dummies and not names and value != 0:
        raise InputError(f"bid {number} has only a dummy good, and needs a real one")
    return _Line(number=number, value=value, goods=names, dummies=dummies)


def _whole(word: str, *, signed: bool = False) -> int:
    if not re.fullmatch("-?[0-9]{1,18}" if signed else "[0-9]{1,18}", word):
        raise InputError(f"expected a whole number, got {word[:40]!r}")
    return int(word)
