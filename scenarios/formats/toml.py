"""Scenarios as TOML."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from scenarios.fields import learner_label
from scenarios.formats.toml_reader import read_toml as read_toml
from scenarios.scenario import Scenario
from scenarios.validation import to_data


def write_toml(scenario: Scenario) -> str:
    """A resolved scenario, laid out for editing: one line to a bundle."""
    data = to_data(scenario)
    resources, bidders = data.pop("resources"), data.pop("bidders")
    lines = list(_pairs(data))
    for resource in resources:
        lines += ["", "[[resources]]", *_pairs(resource)]
    for bidder, spec in zip(bidders, scenario.bidders, strict=True):
        bundles = [f"  {_inline(bundle)}," for bundle in bidder.pop("bundles")]
        bidder["learner"] = learner_label(spec.learner)
        lines += ["", "[[bidders]]", *_pairs(bidder), "bundles = [", *bundles, "]"]
    return "\n".join(lines) + "\n"


def _pairs(table: Mapping[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        if value not in ("", {}):
            name = key if re.fullmatch("[A-Za-z0-9_-]+", key) else _inline(key)
            yield f"{name} = {_inline(value)}"


def _inline(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_pairs(value)) + " }"
    return json.dumps(value, ensure_ascii=False)  # for these types, JSON is valid TOML
