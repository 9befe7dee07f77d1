"""XOR bids in JSON, as the Spectrum Auction Test Suite (SATS) exports them.

A file is a list of `{"bidder": 0, "bids": [...]}`, or one bidder's list of bids alone. A bid is
`{"licenses": [0, 3], "value": "5.0000"}`.
"""

import json
import re
import warnings
from collections import Counter
from typing import Any

from policies import Bundle, InputError, TooLargeError
from policies.errors import at_place
from scenarios.formats.bids import bundle_or_nothing, scenario_from_bids
from scenarios.formats.pasting import with_odd_character
from scenarios.scenario import Scenario
from scenarios.schema.limits import MAX_BIDDERS, MAX_BUNDLES

_SHAPE = '[{"bidder": 0, "bids": [{"licenses": [0, 1], "value": 5}]}]'


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(\[\s*(\{|\]\s*$)|\{\s*["“\'}])', text))


def read_sats(text: str) -> Scenario:
    entries = _parse(text)
    if not (isinstance(entries, list) and entries and isinstance(entries[0], dict)):
        raise InputError(f"JSON is read only as the XOR bids that SATS exports: {_SHAPE}")
    if entries[0].keys().isdisjoint({"bidder", "bids"}):
        entries = [{"bidder": 0, "bids": entries}]
    bids: dict[str, list[Bundle]] = {}
    unused: set[str] = set()
    for position, entry in enumerate(entries, start=1):
        with at_place(f"entry {position}"):
            number, listed = _fields(entry, ("bidder", "bids"), unused)
            name = f"b{_identifier(number, 'bidder')}"
            if name in bids:
                raise InputError(f"bidder {number} stands twice")
        with at_place(f"bidder {number}"):
            bids[name] = _read_bids(listed, unused)
    if unused:
        warnings.warn(f"these keys are not used: {sorted(unused)!s:.200}", stacklevel=2)
    wanted = {name for bundles in bids.values() for bundle in bundles for name in bundle.resources}
    return scenario_from_bids(sorted(wanted, key=lambda name: int(name[1:])), bids)


def _parse(text: str) -> Any:
    if text.count('"licenses"') > MAX_BUNDLES + MAX_BIDDERS:  # each may have an empty bid
        raise TooLargeError(f"there are more bundles than the limit of {MAX_BUNDLES:,}")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise InputError("not valid JSON: nested too deeply") from None
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg} (at line {error.lineno}, column {error.colno})"
        raise InputError(with_odd_character(cause, text, error.lineno)) from None
    except ValueError as error:
        raise InputError(f"not valid JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {key[:40]!r} stands twice in one object")
    return table


def _read_bids(listed: object, unused: set[str]) -> list[Bundle]:
    if not isinstance(listed, list):
        raise InputError("'bids' must be a list")
    bundles = []
    for position, bid in enumerate(listed, start=1):
        with at_place(f"bid {position}"):
            if isinstance(bid, dict) and "quantities" in bid:
                raise InputError(
                    "this is an XOR-Q bid, which asks for quantities of a kind of licence, and "
                    "the file does not say how many there are; export XOR bids instead"
                )
            licences, value = _fields(bid, ("licenses", "value"), unused)
            if not isinstance(licences, list):
                raise InputError("'licenses' must be a list")
            names = [f"g{_identifier(licence, 'licence')}" for licence in licences]
            bundles += bundle_or_nothing(names, _value(value))
    return bundles


def _fields(entry: object, keys: tuple[str, ...], unused: set[str]) -> list[object]:
    for key in keys:
        if not isinstance(entry, dict) or key not in entry:
            raise InputError(f"there is no {key!r}; the XOR bids of SATS look like {_SHAPE}")
    assert isinstance(entry, dict)
    unused.update(entry.keys() - keys)
    return [entry[key] for key in keys]


def _identifier(value: object, kind: str) -> int:
    match = re.fullmatch(r"([0-9]{1,18})(\.0)?", _as_text(value))
    if match:
        return int(match[1])
    raise InputError(f"a {kind} must be a whole number from 0, got {_as_text(value)[:40]!r}")


def _value(value: object) -> float:
    """SATS writes it as a string."""
    try:
        return float(_as_text(value))
    except ValueError:
        raise InputError(f"the value {_as_text(value)[:40]!r} is not a number") from None


def _as_text(value: object) -> str:
    if isinstance(value, list | dict):  # which may be too deep to print
        return "[...]" if isinstance(value, list) else "{...}"
    return value.strip() if isinstance(value, str) else json.dumps(value)
