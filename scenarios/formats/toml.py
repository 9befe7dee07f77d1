"""Writing a scenario as TOML."""

from collections.abc import Mapping
from typing import Any

import tomlkit

from scenarios.scenario import ResolvedScenario
from scenarios.schema.fields import learner_label
from scenarios.schema.validation import to_data


def write_toml(scenario: ResolvedScenario) -> str:
    """Laid out for editing: one line to a bundle."""
    data = to_data(scenario)
    resources, bidders = data.pop("resources"), data.pop("bidders")
    for bidder, spec in zip(bidders, scenario.bidders, strict=True):
        if "learner" in spec.model_fields_set:
            bidder["learner"] = learner_label(spec.learner)
        else:  # a study of designs picks its own
            del bidder["learner"]
    sections = [_pairs(data)]
    sections += ["[[resources]]\n" + _pairs(resource) for resource in resources]
    sections += ["[[bidders]]\n" + _pairs(bidder) for bidder in bidders]
    return "\n".join(sections)


def _pairs(table: Mapping[str, Any]) -> str:
    pairs = {key: _inline(value) for key, value in table.items() if value not in ("", {}, [])}
    if "bundles" in pairs:
        pairs["bundles"] = pairs.pop("bundles").multiline(True)
    return tomlkit.dumps(pairs)


def _inline(value: Any) -> Any:
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value
