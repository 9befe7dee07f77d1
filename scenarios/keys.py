"""The names of all that a scenario sets."""

from scenarios.scenario import Scenario
from scenarios.schema.parts import BidderSpec, Resource

_KEYS = {*Scenario.model_fields, *BidderSpec.model_fields, *Resource.model_fields}
SETTINGS = frozenset(_KEYS - {"name", "description"})  # those two are only labels
