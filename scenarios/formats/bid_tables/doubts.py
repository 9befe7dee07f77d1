"""Warnings of tables that can be read as bids, but were likely meant in another way."""

import re
import warnings
from collections.abc import Mapping, Sequence

from policies import Bundle
from scenarios.formats.bid_tables.grid import Grid
from scenarios.formats.bid_tables.headings import BIDDER
from scenarios.formats.tables.cells import Row
from scenarios.formats.tables.roles import is_row_number, plain

_Bids = Mapping[str, Sequence[Bundle]]  # by bidder

_NEARLY_ALL = 0.9
_MANY_ROWS = 20


def warn_of_doubts(grid: Grid, bids: _Bids, *, values_are_named: bool) -> None:
    misshapen = _bidder_for_each_row(grid, bids) or _spread_bundle(grid)
    if misshapen is None and not values_are_named:
        misshapen = _single_resources(grid, bids)
    for doubt in filter(None, [_unsure_total(grid), misshapen]):
        warnings.warn(doubt, stacklevel=2)


def _single_resources(grid: Grid, bids: _Bids) -> str | None:
    """Rows of one `item` each may add up, and may be what was paid and not what was bid."""
    bundles = [bundle for own in bids.values() for bundle in own]
    if "bundle" not in grid.columns or any(len(bundle.resources) > 1 for bundle in bundles):
        return None
    headings = {role: plain(column.heading) for role, column in grid.columns.items()}
    if re.match("bundle|package|combination", headings["bundle"]):
        return None
    says_sale = re.search("price|hammer|paid|sold", headings["value"]) or re.search(
        "buyer|winner|purchaser", headings["bidder"]
    )
    sold = {bundle.resources for bundle in bundles}
    wants_several = any(len({bundle.resources for bundle in own}) > 1 for own in bids.values())
    if says_sale and len(sold) > 1 and len(sold) >= _NEARLY_ALL * len(bundles):
        doubt = (
            "this looks like a sale's results, with one price for each lot: prices paid are read "
            "as values, no losing bid is known, and each bidder wants only one of its lots"
        )
    elif wants_several:
        doubt = "every row names one item, so each bidder wants only one item"
    else:
        return None
    return f"{doubt}; give --values additive if its rows add up, or --values alternatives if not"


def _bidder_for_each_row(grid: Grid, bids: _Bids) -> str | None:
    """In a catalogue or a sale's results, `name` is the lot's."""
    heading = grid.columns["bidder"].heading
    if "bidder" in grid.layout.named or plain(heading) not in BIDDER.loose:
        return None
    if len(grid.rows) < _MANY_ROWS or len(bids) < _NEARLY_ALL * len(grid.rows):
        return None
    return (
        f"{heading!r} gives {len(bids):,} bidders in {len(grid.rows):,} rows, so it may name the "
        "lots; say which column is the bidder with --columns bidder=HEADING"
    )


def _unsure_total(grid: Grid) -> str | None:
    """Total is also a company's name, so a row that looks like any other bid is read."""
    for row in grid.rows:
        name = row.cells[grid.columns["bidder"].index]
        if re.fullmatch("(grand |sub)?(totals?|sum):?", name, re.I):
            return f"{row.place}: {name!r} looks like a row of totals, but is read as a bidder"
    return None


def _spread_bundle(grid: Grid) -> str | None:
    """`DataFrame.explode` and databases give each resource of a bid a row, under one number."""
    if "value" not in grid.columns:
        return None
    bidder, value = grid.columns["bidder"].index, grid.columns["value"].index
    for index, heading in enumerate(grid.headings):
        if index == bidder or not grid.rows[0].cells[index] or not is_row_number(heading):
            continue
        firsts: dict[tuple[str, str, str], Row] = {}
        for row in grid.rows:
            first = firsts.setdefault((row.cells[index], row.cells[bidder], row.cells[value]), row)
            if row.cells[index] and first.cells != row.cells:
                return (
                    f"{row.place} has the number, bidder and value of {first.place}, but is read "
                    "as another bid; if they are one bundle, write it on one row"
                )
    return None
