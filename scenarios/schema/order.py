"""The order of sale: by a word, or as a list of names."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator

from policies.errors import InputError, unknown
from scenarios.schema.limits import MAX_RESOURCES

OrderWord = Literal["listed", "reversed", "shuffled"]
Order = OrderWord | tuple[str, ...]

ORDER_WORDS: tuple[str, ...] = get_args(OrderWord)


def _read_order(value: Any) -> Any:
    """Also reads names with commas or pluses between them, as flags give them."""
    if isinstance(value, str):
        if value in ORDER_WORDS:
            return value
        between = "," if "," in value else "+"
        if between in value:
            value = [name.strip() for name in value.split(between)]
    if not isinstance(value, list | tuple) or not all(isinstance(name, str) for name in value):
        raise InputError(
            "must be 'listed', 'reversed' or 'shuffled', or a list of the resources' names, "
            f"got {value!r:.80}"
        )
    if len(value) > MAX_RESOURCES:
        raise InputError(f"has more names than the limit of {MAX_RESOURCES:,} resources")
    return tuple(value)


OrderField = Annotated[Order, BeforeValidator(_read_order)]


def lots_in_order(order: Sequence[str], lots_of: Mapping[str, Sequence[str]]) -> list[str]:
    """Every lot once. A resource's name stands for all of its lots, which `lots_of` lists."""
    every_lot = [lot for lots in lots_of.values() for lot in lots]
    named = {lot: [lot] for lot in every_lot} | dict(lots_of)
    for name in order:
        if name not in named:
            raise InputError(unknown("resource", name, named))
    ordered = [lot for name in order for lot in named[name]]
    counts = Counter(ordered)
    for lot in every_lot:
        if counts[lot] != 1:
            fault = "leaves out" if counts[lot] == 0 else "repeats"
            raise InputError(f"{fault} {lot!r}; name each resource once")
    return ordered
