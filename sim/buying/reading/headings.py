"""The columns of a sale's results and of a shortlist, and the headings by which they are known."""

from scenarios.formats.tables.roles import ColumnRoles, Role

LOT = Role(
    "lot",
    own=["lot", "lot_#", "lot#"],
    usual=["hip", "hip_#", "hip#"],
    loose=["player", "item"],
    with_id=["lot", "hip", "player", "item"],
    hint=r"\b(lot|name|title|no|id|order)\b",
)
PRICE = Role(
    "price",
    own=["hammer", "hammer_price"],  # before "price", which may then include the premium
    usual=[
        *("price", "sale_price", "sold_price", "price_sold", "sold_for", "selling_price"),
        *("final_price", "winning_bid", "price_realized", "price_realised", "realized_price"),
        *("realised_price", "price_paid", "purchase_price"),
    ],
    loose=["realized", "realised", "paid", "amount", "cost", "final_bid"],
    hint=r"price|hammer|sold|result|\b(bid|paid|amount|value|salary)\b",
    required=True,
)
BUYER = Role(
    "buyer",
    own=["buyer", "purchaser"],
    usual=["sold_to", "bought_by", "winner"],
    with_id=["buyer", "purchaser"],
)
STATUS = Role(
    "status",
    own=["outcome", "sale_status", "lot_status"],
    usual=["status"],
    loose=["result", "sold", "sold?", "is_sold", "was_sold"],
)
SALE = Role("sale", own=["sale"], usual=["sale_year"], with_id=["sale"], in_header=False)
ORDER = Role("order", own=["order", "order_of_sale"], usual=["pick"])
VALUE = Role(
    "value",
    own=["value", "my_value"],
    usual=["worth", "valuation", "values"],
    hint=r"valu|worth|\b(max|maximum|limit|price)\b",
    required=True,
)


def _end_of_estimate(end: str, *other_words: str) -> Role:
    def spellings(word: str) -> list[str]:
        nouns = ("estimate", "est", "est.", "presale")
        before = [f"{word}{gap}{noun}" for noun in nouns for gap in ("_", "")]
        after = [f"{noun}{gap}{word}" for noun in nouns for gap in ("_", "")]
        return [*before, *after, *(f"{noun}_({word})" for noun in nouns)]

    usual = [heading for word in other_words for heading in spellings(word)]
    return Role(end, own=spellings(end), usual=usual, loose=[end])


ESTIMATE = Role(
    "estimate",
    own=["estimate"],
    usual=["est", "estimates", "estimate_range", "presale_estimate", "pre_sale_estimate"],
    loose=["guide", "guide_price", "estimated_price"],
    hint=r"estim|\best\b",
)
LOW = _end_of_estimate("low", "lower", "lo", "min", "from")
HIGH = _end_of_estimate("high", "upper", "hi", "max", "to")

ESTIMATE_ROLES = (ESTIMATE, LOW, HIGH)
RESULT_ROLES = (LOT, PRICE, BUYER, STATUS, SALE, ORDER, *ESTIMATE_ROLES)
SHORTLIST_ROLES = (LOT, VALUE, *ESTIMATE_ROLES)


def is_estimate(heading: str) -> bool:
    return bool(ColumnRoles("lots", ESTIMATE_ROLES, None).shown_in([heading]))
