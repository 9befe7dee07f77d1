"""The columns of a table of bids, and the headings by which they are known."""

import re
import warnings
from collections.abc import Mapping

from policies import InputError
from scenarios.formats.tables.roles import Column, Role
from scenarios.formats.tables.units import has_scale, is_same_unit

NO_HEADER = "found no header line with the columns bidder, bundle and value"

_BIDDERS = ["bidder", "bidders"]
_AGENTS = ["agent", "agents", "buyer", "buyers", "player", "players"]
_AGENTS += ["participant", "participants", "customer"]
_ANY_NAME = ["name", "company", "firm"]
_ONE_RESOURCE = ["item", "good", "resource", "lot", "license", "licence"]

BIDDER = Role(
    "bidder",
    own=_BIDDERS,
    usual=_AGENTS,
    loose=_ANY_NAME,
    with_id=[*_BIDDERS, *_AGENTS, *_ANY_NAME],
    hint=r"bidder|buyer|winner|purchaser|\b(team|owner|who|sold to|won by)\b",
    required=True,
)
BUNDLE = Role(
    "bundle",
    own=["bundle", "bundles", "resources"],
    usual=[
        *("package", "packages", "items", "goods", "lots", "licenses", "licences"),
        *("combination", "itemset", "item_set"),
    ],
    loose=_ONE_RESOURCE,
    with_id=_ONE_RESOURCE,  # the number of a bundle does not say what is in it
    without_unit=_ONE_RESOURCE,  # "lot (a)" is a resource
    hint=r"\b(bundle|package|item|good|resource|lot|licen[sc]e|content)s?\b",
)
VALUE = Role(
    "value",
    own=["value", "values"],
    usual=[
        *("price", "prices", "valuation", "valuations", "worth", "wtp", "willingness_to_pay"),
        *("bid_value", "bid_price", "bid_amount", "bundle_value", "package_value"),
    ],
    loose=["bid", "bids", "amount", "offer", "utility"],
    hint=r"price|valu|\b(bid|amount|offer|wtp|hammer|paid|max|maximum|limit)\b",
    required=True,
)
ENDOWMENT = Role(
    "endowment",
    own=["endowment", "budget"],
    usual=["endowments", "budgets", "max_budget", "total_budget", "budget_limit", "spending_limit"],
    hint=r"budget|endowment",
    in_header=False,
)
MONEY_VALUE = Role("money_value", own=["money_value"], usual=["value_of_money"], in_header=False)

ROLES = (BIDDER, BUNDLE, VALUE, ENDOWMENT, MONEY_VALUE)


def check_units(columns: Mapping[str, Column]) -> None:
    units = {role: column.unit for role, column in columns.items()}
    value, endowment = units.get("value", ""), units.get("endowment", "")
    if re.search(r"\b(per|each)\b|/ ?(unit|item|lot)", value):
        warnings.warn(f"the value is headed {value!r}, but is read as the bundle's", stacklevel=2)
    if "endowment" not in units or "money_value" in units:  # which converts between the two
        return
    if value and endowment:
        if not is_same_unit(value, endowment):
            raise InputError(
                f"the value is in {value!r} but the endowment in {endowment!r}; "
                "give both in one unit"
            )
    elif has_scale(value or endowment):
        warnings.warn(
            f"only one of the value and the endowment is in {value or endowment!r}; "
            "both are read so",
            stacklevel=2,
        )
