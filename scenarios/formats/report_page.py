"""The scenario that a report holds where no bundled name and flags would give it."""

import base64
import json
import re
import zlib

from policies import InputError
from scenarios.scenario import Scenario, left_open, reopen
from scenarios.schema.limits import MAX_FILE_BYTES
from scenarios.schema.validation import to_data

SIGNATURE = '<meta name="generator" content="seqauction">'

_MOST_UNPACKED = 128 * 2**20
_MOST_PACKED = MAX_FILE_BYTES - 2 * 2**20  # the rest is room for the page itself


def packed(scenario: Scenario) -> str | None:
    """For the page's `seqauction-scenario` tag. None if it would be too large to read back."""
    data = to_data(scenario)
    if len(scenario.bidders) == 1 and "count" in scenario.bidders[0].model_fields_set:
        data["bidders"][0]["count"] = scenario.bidders[0].count  # even 1 lets `bidders` be varied
    reopen(data, left_open(scenario))
    plain = json.dumps({"name": scenario.name, "scenario": data}).encode()
    text = base64.b64encode(zlib.compress(plain)).decode()
    return text if len(plain) <= _MOST_UNPACKED and len(text) <= _MOST_PACKED else None


def is_report(text: str) -> bool:
    return text.startswith("<!doctype html>") and SIGNATURE in text[:400]


def read_report(text: str) -> Scenario:
    found = re.search('<meta name="seqauction-scenario" content="([^"]*)">', text)
    if found is None:
        raise InputError("this report holds no scenario; see 'How this was made' on its page")
    try:
        plain = zlib.decompressobj().decompress(base64.b64decode(found[1]), _MOST_UNPACKED)
        stored = json.loads(plain)
        name, data = str(stored["name"]), dict(stored["scenario"])
    except (ValueError, TypeError, KeyError, RecursionError, zlib.error):
        raise InputError("the scenario in this report is damaged") from None
    return Scenario(**data).named(name)
