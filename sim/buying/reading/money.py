"""Amounts of money, in which a mark before three digits nearly always parts thousands."""

import warnings
from collections.abc import Iterable

from scenarios.formats.tables.cells import NumberCell
from scenarios.formats.tables.numbers import NumberStyle, decimal_mark, number_in


def money_style(cells: Iterable[str], delimiter: str, *, warn: bool = True) -> NumberStyle:
    """Where no cell shows the decimal mark, 1,500 is 1500. So is 1.500, with a warning.

    The exception is a table with commas between its cells, and three decimals on every amount.
    """
    written = [cell for cell in dict.fromkeys(cells) if not isinstance(cell, NumberCell)]
    shown = decimal_mark(written)
    if shown:
        return NumberStyle([], delimiter, mark=shown)
    doubtful = [cell for cell in written if number_in(cell, ".") != number_in(cell, ",")]
    if not doubtful:
        return NumberStyle([], delimiter, mark=".")
    first = doubtful[0]
    has_whole = any(number_in(cell, ".") for cell in set(written) - set(doubtful))
    if "," in first:
        mark, is_plain = ".", delimiter != ";"
    else:
        mark, is_plain = "," if has_whole or delimiter != "," else ".", False
    if warn and not is_plain:
        warnings.warn(
            f"{first[:40]!r} is read as {number_in(first, mark):g}, and others like it alike; if "
            "that is wrong, write the amounts without a mark between thousands, or with 2 decimals",
            stacklevel=2,
        )
    return NumberStyle([], delimiter, mark=mark)
