"""A sweep's tables."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from sim.results.measures import MEASURES, measure_named
from sim.studies.sweep import Sweep
from sim.theory.intervals import Interval
from sim.views.kinds.study import (
    change,
    change_note,
    interval_note,
    optimal_welfare,
    unit_of,
)
from sim.views.text.listings import Listing, counted
from sim.views.text.measures import meanings, measured
from sim.views.text.numbers import (
    MISSING,
    Estimate,
    is_missing,
    percent,
    without_dust,
)

Row = Mapping[Hashable, Any]
# The measures of each listing, by heading. Any other with a `sweep_heading` joins the second.
MAIN = {
    "efficiency": "final_efficiency",
    "revenue": "revenue",
    "exploitability": "exploitability",
    "surplus": "surplus",
}
_STABILITY = {"settled": "settled", "above 99%": "above_99", "any loss": "any_at_a_loss"}
_IN_EQUILIBRIUM = {
    "equilibrium efficiency": "equilibrium_efficiency",
    "equilibrium revenue": "equilibrium_revenue",
    "budgets may bind": "equilibrium_budgets_may_bind",
}


def combinations(sweep: Sweep) -> Sequence[Row]:
    return sweep.summary.to_dict("records")


def figure_of(sweep: Sweep, row: Row, name: str) -> Estimate:
    measure = measure_named(name)
    low, high = row.get(f"{name}_low"), row.get(f"{name}_high")
    if measure.is_share and not is_missing(low):  # earlier releases stored ends past 0 and 1
        low, high = max(row[f"{name}_low"], 0), min(row[f"{name}_high"], 1)
    lower_bound = row.get(measure.exact_if, 1) < 1
    beside = optimal_welfare(sweep.runs)
    return measured(measure, row.get(name), low, high, lower_bound=lower_bound, beside=beside)


def difference_of(sweep: Sweep, row: Row) -> Interval:
    mean = without_dust(row["difference"], optimal_welfare(sweep.runs))
    return Interval(mean, row["difference_low"], row["difference_high"])


def listings(sweep: Sweep) -> list[Listing]:
    listed = {*MAIN.values(), *_IN_EQUILIBRIUM.values()}
    others = {m.sweep_heading: m.name for m in MEASURES if m.sweep_heading and m.name not in listed}
    in_equilibrium = _by_settings(sweep, "In equilibrium, with budgets ignored", _IN_EQUILIBRIUM)
    found = [
        _main(sweep),
        _by_settings(sweep, "Convergence and losses", _STABILITY | others),
        _unproven(sweep),
        _kinds(sweep),
        in_equilibrium._replace(detail=True, note="Over the runs in which it can be computed."),
    ]
    return [listing for listing in found if listing.rows]


def _by_settings(sweep: Sweep, title: str, columns: Mapping[str, str]) -> Listing:
    """A row for each combination that has any of these measures, which are by heading."""
    settings, rows = sweep.settings, []
    for row in combinations(sweep):
        figures = [str(figure_of(sweep, row, name)) for name in columns.values()]
        if set(figures) != {MISSING}:
            rows.append([*(str(row[key]) for key in settings), *figures])
    listing = Listing(title, [*settings, *columns], rows, len(settings), meanings=meanings(columns))
    return listing.without_empty_columns()


def _main(sweep: Sweep) -> Listing:
    listing = _by_settings(sweep, "Per round, over each run's final rounds", MAIN)
    counts = sweep.summary["runs"]
    each = f"{counts.min():,} to " if counts.min() < counts.max() else ""
    note = f"Each row is the mean of {each}{counted(counts.max(), 'run')}. {interval_note(sweep)}"
    if any(row.get("exploitability_exact", 1) < 1 for row in combinations(sweep)):
        note += " ≥ marks a lower bound."
    return listing._replace(note=note)


def _unproven(sweep: Sweep) -> Listing:
    rows = [
        [
            *(str(row[key]) for key in sweep.settings),
            percent(row.get("efficiency_at_least")),
            percent(row.get("efficiency_at_most")),
        ]
        for row in combinations(sweep)
        if row["optimum_proven"] < 1 and "efficiency_at_least" in row
    ]
    headings = [*sweep.settings, "at least", "at most"]
    return Listing(
        "Efficiency where the optimum is not proven", headings, rows, len(sweep.settings)
    )


def _kinds(sweep: Sweep) -> Listing:
    rows = [
        [
            *(str(row[key]) for key in (*sweep.settings, "kind")),
            str(figure_of(sweep, row, "surplus")),
            change(difference_of(sweep, row), row["verdict"]),
        ]
        for row in sweep.kinds.to_dict("records")
    ]
    note = (
        f"Kinds are assigned to the seats in turn. Each {unit_of(sweep)} is played once for each "
        f"rotation, so that every kind has every seat equally often. {change_note(sweep)}"
    )
    headings = [*sweep.settings, "kind", "surplus", "against the first"]
    return Listing(
        "Surplus by kind of bidder", headings, rows, left=len(sweep.settings) + 1, note=note
    )
