"""Currencies and scales, as headings and cells name them. Nothing is ever converted."""

import re

CURRENCY = (
    r"(?:us|au|nz|hk|ca)\$|\b[ac]\$|[$€£¥₹₩]|euros?|usd|eur|gbp|chf|jpy|cny|inr|cad|aud|nzd|hkd|zar"
    r"|sek|nok|dkk|pln|brl|dollars|guineas|gns"
)
_SCALE = r"k|m|mn|mm|bn|mio|mill?|thousands?|millions?|billions?|cents|'?000s?"
_CODES = {"€": "eur", "$": "usd", "£": "gbp", "¥": "jpy", "₹": "inr"}
_CODES |= {"euro": "eur", "euros": "eur", "dollars": "usd", "us$": "usd", "pounds": "gbp"}
_CODES |= {"a$": "aud", "au$": "aud", "nz$": "nzd", "hk$": "hkd", "c$": "cad", "ca$": "cad"}
_CODES |= {"guineas": "gns"}
_WITH_UNIT = re.compile(
    rf"(?P<name>.+?)(?: ?[(\[](?P<bracketed>.*)[)\]]| in (?P<spelled>.+)"
    rf"|[ ,/]*(?P<bare>(?:{_SCALE})? ?(?:{CURRENCY}) ?(?:{_SCALE})?))"
)


def currency_code(sign: str) -> str:
    return _CODES.get(sign.lower(), sign.lower())


def split_unit(heading: str) -> tuple[str, str]:
    """A heading in lower case without its unit, and that unit: `price (eur)`, `price in $`."""
    match = _WITH_UNIT.fullmatch(heading)
    if match is None:
        return heading, ""
    unit = match["bracketed"] or match["spelled"] or match["bare"] or ""
    return match["name"], unit.strip().removeprefix("in ")


def is_same_unit(first: str, second: str) -> bool:
    return _spelling(first) == _spelling(second)


def has_scale(unit: str) -> bool:
    """Whether it counts in thousands, cents or the like."""
    return bool(re.search(rf"(?<![a-z])(?:{_SCALE})(?![a-z])", re.sub(CURRENCY, " ", unit)))


def _spelling(unit: str) -> list[str]:
    return sorted(map(currency_code, re.findall(r"us\$|\w+|\S", unit)))
