"""How figures are rounded and written, everywhere that a person reads one.

A figure with an interval is rounded to the decimal place of that interval, and one without to a few
significant digits. Rounding never makes a share read 100% that is less, nor an interval that
excludes 0 seem to hold it. What a person might type, such as a bid, is written in full.
"""

import math
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Decimal
from typing import Any, NamedTuple

from scenarios.schema.limits import MIN_TICK

MISSING = "–"

_DUST = 1e-12  # as a share of the figures that a difference was taken between
_WHOLE = 1 - 1e-9  # a share from here up is all of it
_TYPED_DIGITS = 15  # that a float keeps
_SURE_DIGITS = 12  # of a float that has been through some arithmetic
_SHORT_DIGITS = 8
_EXPONENT_BELOW = 1e-6
_TWO_DIGITS_BELOW = 3.55  # a margin of 0.35 keeps two digits, and one of 0.36 reads 0.4
_LOPSIDED_BELOW = 0.9  # the nearer end's distance from the mean, over the further end's


def number(value: Any, digits: int = 4, *, beside: float = 0.0) -> str:
    """To about so many significant digits, and never rounding a whole part away.

    `beside` is the size of the figures that it was worked out from. Without it, dust cannot be
    told from a small amount of money, and only what is below the smallest tick reads 0.

    Example:
        >>> number(46.7297432), number(123456.7), number(0.000095), number(-3e-16)
        ('46.73', '123,457', '0.000095', '0')
    """
    if is_missing(value):
        return MISSING
    return _significant(without_dust(value, beside), digits, ROUND_HALF_EVEN)


def aligned(values: Sequence[Any], digits: int = 3, *, beside: float = 0.0) -> list[str]:
    """A column of a table, to the decimal place that gives its largest so many digits.

    Example:
        >>> aligned([13.03, 7.875, 0.0, 0.004, None])
        ['13.0', '7.9', '0.0', '0.004', '–']
    """
    known = [without_dust(value, beside) for value in values if not is_missing(value)]
    largest = max(map(abs, known), default=0.0)
    if not _EXPONENT_BELOW <= largest < math.inf:
        return [number(value, digits, beside=beside) for value in values]
    places = _places_for(largest, digits)
    return [
        MISSING if is_missing(value) else _clear_of([0.0], without_dust(value, beside), places)
        for value in values
    ]


def rounded_up(bound: Any, digits: int = 3) -> str:
    """An upper bound, which stays one."""
    return (
        MISSING if is_missing(bound) else _significant(without_dust(bound), digits, ROUND_CEILING)
    )


def in_full(amount: Any, *, commas: bool = True) -> str:
    """A bid, a limit, a tick or anything else that a person might type.

    Example:
        >>> in_full(1234567.25), in_full(0.1 + 0.2), in_full(2e-9)
        ('1,234,567.25', '0.3', '0.000000002')
    """
    if is_missing(amount):
        return MISSING
    is_as_typed = float(f"{amount:.{_TYPED_DIGITS}g}") == amount
    digits = max(_TYPED_DIGITS if is_as_typed else _SURE_DIGITS, len(f"{abs(amount):.0f}"))
    return format(Decimal(f"{without_dust(amount):.{digits}g}"), ",f" if commas else "f")


def computed(value: Any, digits: int = 4, *, beside: float = 0.0) -> str:
    """A figure with no error: whole if it is short, as sums of typed values are, or else rounded.

    Example:
        >>> computed(4812.372), computed(46.72974321), computed(41.99896937)
        ('4,812.372', '46.73', '42.00')
    """
    if is_missing(value):
        return MISSING
    is_short = float(f"{value:.{_SHORT_DIGITS}g}") == float(f"{value:.{_SURE_DIGITS}g}")
    if is_short or abs(without_dust(value, beside)) < _EXPONENT_BELOW:
        return number(value, _SHORT_DIGITS if is_short else digits, beside=beside)
    return _fixed(value, _places_for(value, digits))  # with its zeros, so as not to look exact


def told_apart(first: float, second: float) -> tuple[str, str]:
    """Two `computed` figures, with the digits that it takes to show that they differ."""
    digits = 4
    if without_dust(first - second, beside=first):
        while number(first, digits) == number(second, digits) and digits < _SURE_DIGITS:
            digits += 1
    return computed(first, digits), computed(second, digits)


def span(values: Iterable[float]) -> str:
    listed = list(values)
    low, high = computed(min(listed)), computed(max(listed))
    return low if low == high else f"{low} to {high}"


def percent(share: Any) -> str:
    """Only the optimum itself reads 100%."""
    if is_missing(share):
        return MISSING
    return _fixed(100 * (min(share, 0.999) if share < _WHOLE else share), 1) + "%"


def percent_range(low: float, high: float) -> str:
    return percent(low) if percent(low) == percent(high) else f"{percent(low)} to {percent(high)}"


def chance(share: Any) -> str:
    """In whole percent. Only what is certain reads 0% or 100%."""
    if is_missing(share):
        return MISSING
    if 0 < share <= 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 else f"{share:.0%}"


def factor(ratio: float) -> str:
    """What a price is multiplied by."""
    return _fixed(ratio, 2) if ratio >= 0.1 else number(ratio, 2)


def without_dust(value: float, beside: float = 0.0) -> float:
    """0, where it is only what floating point left of 0."""
    least = _DUST * abs(beside) if beside and not math.isnan(beside) else MIN_TICK
    return 0.0 if abs(value) < least or value == 0 else float(value)


def is_missing(value: Any) -> bool:
    """None, NaN or pandas' NA, without loading pandas."""
    try:
        return math.isnan(value)
    except TypeError:
        return True


class Estimate(NamedTuple):
    """A figure and its interval as text. Without an interval, all but the value are empty."""

    value: str
    ends: str = ""  # "1.2 to 3.4"
    margin: str = ""  # what follows ±; empty where the interval is lopsided
    unit: str = ""
    mark: str = ""  # which a note explains

    def __str__(self) -> str:
        if self.margin:
            return f"{self.value} ± {self.margin}{self.unit} {self.mark}".rstrip()
        ends = f" ({self.ends})" if self.ends else ""
        return f"{self.value}{self.unit}{ends} {self.mark}".rstrip()


def in_one_form(rows: Sequence[Sequence[object]]) -> list[list[str]]:
    """A table's cells as text. If any interval needs both its ends, all are written so."""
    estimates = [cell for row in rows for cell in row if isinstance(cell, Estimate)]
    by_ends = any(each.ends and not each.margin for each in estimates)

    def written(cell: object) -> str:
        return str(cell._replace(margin="") if by_ends and isinstance(cell, Estimate) else cell)

    return [[written(cell) for cell in row] for row in rows]


def estimate(
    mean: Any, low: Any, high: Any, digits: int = 3, *, share: bool = False, beside: float = 0.0
) -> Estimate:
    """A mean, rounded to the place of its interval; or with no interval, to so many digits.

    A `share`, which runs from 0 to 1, is given in percent. `beside` is as for `number`.
    """
    if any(map(is_missing, (mean, low, high))) or not without_dust(high - low, beside or mean):
        return Estimate(percent(mean) if share else number(mean, digits, beside=beside))
    mean, low, high = (without_dust(each, high - low) for each in (mean, low, high))
    unit = "%" if share else ""
    if share:
        mean, low, high = (_in_percent(each) for each in (mean, low, high))
    # What no figure may be rounded onto, unless it is that.
    marks = ([100.0] if share else []) + ([0.0] if low > 0 or high < 0 else [])

    margin = _margin(mean, low, high, marks)
    places = _places_of_ends(mean, low, high) if margin is None else margin[1]
    limits = [0.0, *marks] if margin is None else []  # an end that was cut there is exact
    value, first, last = (
        _clear_of(marks, each, 0 if each in limits else places) + unit for each in (mean, low, high)
    )
    return Estimate(value, f"{first} to {last}", "" if margin is None else _fixed(*margin) + unit)


def with_interval(
    mean: Any, low: Any, high: Any, digits: int = 3, *, share: bool = False, beside: float = 0.0
) -> str:
    """As ±, or with both ends where one is clearly further from the mean than the other.

    Example:
        >>> with_interval(46.7297432, 45.5, 47.96), with_interval(0.01, 0, 0.09)
        ('46.7 ± 1.2', '0.01 (0 to 0.09)')
        >>> with_interval(0.9996, 0.999504, 0.999696, share=True)
        '99.960% ± 0.010%'
    """
    return str(estimate(mean, low, high, digits, share=share, beside=beside))


def signed_estimate(mean: float, low: float, high: float, *, share: bool = False) -> Estimate:
    """A difference, with its sign. That of two shares is in percentage points."""
    if is_missing(mean):
        return Estimate(MISSING)
    scale = 100 if share else 1
    found = estimate(scale * mean, scale * low, scale * high, 2)
    sign = "+" if mean > 0 and found.value.strip("0.") else ""
    return found._replace(value=sign + found.value, unit=" pp" if share else "")


def signed(mean: float, low: float, high: float, *, share: bool = False) -> str:
    """A difference and its interval, as `signed_estimate` gives them.

    Example:
        >>> signed(0.0312, 0.011, 0.0514, share=True), signed(-3e-16, -0.86, 0.86)
        ('+3.1 ± 2.0 pp', '0.0 ± 0.9')
    """
    return str(signed_estimate(mean, low, high, share=share))


def with_spread(mean: float, sd: float) -> str:
    """A distribution, such as a belief, as its mean ± its standard deviation."""
    if is_missing(sd) or not without_dust(sd, beside=mean):
        return number(mean, 3)
    places = _places_of(sd)
    return f"{_fixed(mean, places)} ± {_fixed(sd, places)}"


def _in_percent(share: float) -> float:
    return 100.0 if math.isclose(share, 1, rel_tol=1 - _WHOLE) else 100 * share


def _margin(mean: float, low: float, high: float, marks: list[float]) -> tuple[float, int] | None:
    """What follows ±, and its decimal places; None where only the two ends tell the truth."""
    nearer, further = sorted([mean - low, high - mean])
    if nearer < _LOPSIDED_BELOW * further:
        return None
    usual = _places_of(further)
    for places in usual, usual + 1:
        shown_mean, shown_margin = round(mean, places), round(further, places)
        seems_to_hold_zero = abs(shown_mean) <= shown_margin
        if shown_mean not in marks and not (0 in marks and seems_to_hold_zero):
            return further, places
    return None


def _places_of_ends(mean: float, low: float, high: float) -> int:
    """Those of the interval's width, and one more if an end would read as the mean."""
    places = _places_of((high - low) / 2)
    hidden = any(end != mean and round(end, places) == round(mean, places) for end in (low, high))
    return places + 1 if hidden else places


def _places_of(margin: float) -> int:
    """The decimal places that a margin deserves; -2 for hundreds."""
    leading, exponent = f"{margin:.2e}".split("e")
    digits = 2 if float(leading) < _TWO_DIGITS_BELOW else 1
    return digits - 1 - int(exponent)


def _places_for(value: float, digits: int) -> int:
    return max(digits - 1 - math.floor(math.log10(abs(value))), 0)


def _clear_of(marks: list[float], value: float, places: int) -> str:
    while value not in marks and round(value, places) in marks:
        places += 1
    return _fixed(value, places)


def _fixed(value: float, places: int) -> str:
    return f"{round(float(value), places):z,.{max(places, 0)}f}"


def _significant(value: float, digits: int, rounding: str) -> str:
    if value == 0 or math.isinf(value):
        return f"{value:.0f}"
    whole_digits = math.floor(math.log10(abs(value))) + 1
    if whole_digits >= _SURE_DIGITS:  # too long to hold a fraction
        return f"{math.ceil(value) if rounding == ROUND_CEILING else round(value):,}"
    last_place = Decimal(1).scaleb(min(whole_digits - digits, 0))
    rounded = Decimal(f"{value:.{_SURE_DIGITS}g}").quantize(last_place, rounding).normalize()
    return format(rounded, "e" if abs(value) < _EXPONENT_BELOW else ",f")
