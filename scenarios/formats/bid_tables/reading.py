"""From a table of bids to a scenario, with an account of how it was read."""

from collections.abc import Sequence
from typing import Literal, get_args

from policies import Bundle, InputError
from policies.errors import at_place, unknown
from scenarios.formats.bid_tables.doubts import warn_of_doubts
from scenarios.formats.bid_tables.grid import Grid, grid_of, listed
from scenarios.formats.bid_tables.shapes import TableShape, shape_of
from scenarios.formats.bid_tables.spellings import spelled_once
from scenarios.formats.bid_tables.unused import refuse_close_rivals, refuse_slips, warn_of_unused
from scenarios.formats.bids import bundle_or_nothing, scenario_from_bids
from scenarios.formats.tables.cells import is_missing, require_sound
from scenarios.formats.tables.currencies import currency_named_in
from scenarios.formats.tables.numbers import NumberStyle, require_one_currency
from scenarios.formats.tables.roles import ColumnRoles
from scenarios.formats.tables.table import Table
from scenarios.scenario import Scenario

Values = Literal["alternatives", "additive"]

_SETTINGS = ("endowment", "money_value")  # of a bidder, on any or all of its rows


def read_bids(table: Table, layout: ColumnRoles, values: Values | None) -> tuple[Scenario, str]:
    """The scenario, and two lines that tell the user how the table was read."""
    if values not in (None, *get_args(Values)):
        raise InputError(f"--values: {unknown('choice', values, get_args(Values))}")
    grid = grid_of(table, layout)
    with at_place(table.header.place):
        refuse_close_rivals(grid)
    _check_cells(grid)
    shape = shape_of(grid, values_are_named=values is not None)
    unused = [index for index in grid.spare() if index not in shape.own_columns]
    with at_place(table.header.place):
        refuse_slips(grid, unused)
    _refuse_two_currencies(grid)
    warn_of_unused(grid, unused)

    additive = values == "additive"
    style = _number_style(grid, shape)
    bidders = _bidders(grid)
    bids = _bids(shape, bidders, style, additive=additive)
    settings = _settings(grid, bidders, style)

    warn_of_doubts(grid, bids, values_are_named=values is not None)
    scenario = scenario_from_bids(shape.resources, bids, settings, additive=additive)
    return scenario, _account(grid, shape, scenario, additive=additive)


def _check_cells(grid: Grid) -> None:
    for row in grid.rows:
        with at_place(row.place):
            for role, column in grid.columns.items():
                cell = row.cells[column.index]
                with at_place(role):
                    require_sound(cell)
                if not cell and role not in _SETTINGS:
                    raise InputError(f"the {role} is empty")


def _refuse_two_currencies(grid: Grid) -> None:
    are_converted = "value" in grid.columns and grid.columns["value"].unit
    if not are_converted:
        currency_named_in(grid.table.headings, grid.rows)


def _number_style(grid: Grid, shape: TableShape) -> NumberStyle:
    values = [(entry.row.place, entry.row.cells[entry.value_column]) for entry in shape.entries]
    stated = {
        role: [(row.place, row.cells[grid.columns[role].index]) for row in grid.rows]
        for role in _SETTINGS
        if role in grid.columns
    }
    endowments = stated.get("endowment", [])
    if "money_value" in stated:  # which converts between the two
        require_one_currency(values)
        require_one_currency(endowments)
    else:
        require_one_currency(values + endowments)
    amounts = values + endowments + stated.get("money_value", [])
    return NumberStyle((cell for _, cell in amounts), grid.table.sheet.delimiter)


def _bidders(grid: Grid) -> dict[str, str]:
    """The bidder of each row, by its place."""
    bidders = {}
    spellings: dict[str, str] = {}
    for row in grid.rows:
        with at_place(row.place):
            bidders[row.place] = spelled_once(row.cells[grid.columns["bidder"].index], spellings)
    return bidders


def _bids(
    shape: TableShape, bidders: dict[str, str], style: NumberStyle, *, additive: bool
) -> dict[str, list[Bundle]]:
    bids: dict[str, list[Bundle]] = {name: [] for name in bidders.values()}
    firsts: dict[tuple[str, frozenset[str]], str] = {}
    for row, resources, value_column in shape.entries:
        name = bidders[row.place]
        with at_place(row.place):
            if value_column in row.merged:
                raise InputError(
                    "the value is merged with the one above; write a bundle on one row, or give "
                    "each row a value of its own"
                )
            first = firsts.setdefault((name, frozenset(resources)), row.place)
            if additive and first != row.place:
                raise InputError(
                    f"{name!r} has {'+'.join(resources)!r} on {first} too, and cannot win it "
                    "twice; keep one, or give each lot a name of its own"
                )
            value = _amount("value", row.cells[value_column], style)
            bids[name] += bundle_or_nothing(resources, value)
    return bids


def _settings(
    grid: Grid, bidders: dict[str, str], style: NumberStyle
) -> dict[str, dict[str, float]]:
    """What each bidder states of its endowment and money value."""
    settings: dict[str, dict[str, float]] = {name: {} for name in bidders.values()}
    columns = {role: grid.columns[role].index for role in _SETTINGS if role in grid.columns}
    for row in grid.rows:
        name = bidders[row.place]
        for role, index in columns.items():
            if is_missing(row.cells[index]):
                continue
            with at_place(row.place):
                number = _amount(role, row.cells[index], style)
                above = settings[name].setdefault(role, number)
                if above != number:
                    raise InputError(f"{role} is {number:g}, but {above:g} above for {name!r}")
    return settings


def _amount(role: str, cell: str, style: NumberStyle) -> float:
    with at_place(role):
        require_sound(cell)
        number = style.read(cell)
        if not 0 <= number < float("inf"):
            raise InputError(f"must be finite and not negative, got {cell!r}")
    return number


def _account(grid: Grid, shape: TableShape, scenario: Scenario, *, additive: bool) -> str:
    words = {"bundle": "resource"} if grid.has_whole_names else {}
    columns = [
        f"{column.heading[:40]!r} as the {words.get(role, role)}"
        for role, column in grid.columns.items()
    ]
    if shape.own_columns:
        headings = [grid.headings[index] for index in shape.own_columns]
        columns.append(f"{listed(headings)} {shape.described}")
    title = grid.table.sheet.title
    sheet = f" on sheet {title!r}" if title else ""
    counts = (
        f"{_counted(scenario.bidders, 'bidder')} and {_counted(scenario.resources, 'resource')}"
    )
    if additive:
        combined = "add up"
    else:
        combined = "are alternatives: only the best that it wins counts (or give --values additive)"
    return (
        f"read {', '.join(columns[:-1])} and {columns[-1]}{sheet} (--columns changes this).\n"
        f"{counts} in {_counted(grid.rows, 'row')}. A bidder's {shape.bids_are} {combined}."
    )


def _counted(things: Sequence[object], noun: str) -> str:
    return f"1 {noun}" if len(things) == 1 else f"{len(things):,} {noun}s"
