"""A sweep's tables."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Any

from sim.results.effects import Crossing
from sim.results.measures import MEASURES, Measure, measure_named
from sim.results.samples import SeedSample, difference, measures_in
from sim.studies.sweep import Sweep
from sim.theory.intervals import Interval
from sim.views.kinds.study import (
    change,
    change_note,
    interval_note,
    optimal_welfare,
    unit_of,
)
from sim.views.text.listings import Listing, capitalised, counted, names
from sim.views.text.measures import NEVER, measured, target_in_words
from sim.views.text.numbers import (
    MISSING,
    Estimate,
    in_one_form,
    is_missing,
    percent,
    without_dust,
)

Row = Mapping[Hashable, Any]
EFFECTS = "Each setting's effect"
_MOST_EFFECTS = 4  # measures in the listing of them
# The measures of each listing, by heading. Any other with a `sweep_heading` joins the second.
MAIN = {
    "efficiency": "final_efficiency",
    "revenue": "revenue",
    "exploitability": "exploitability",
    "surplus": "surplus",
}
_STABILITY = {"settled": "settled", "above 99%": "above_99", "any loss": "any_at_a_loss"}
_SPEED = {
    "reached the target": "reached_target",
    "rounds to target": "rounds_to_target",
    "welfare lost": "welfare_lost",
}
_IN_EQUILIBRIUM = {
    "equilibrium efficiency": "equilibrium_efficiency",
    "equilibrium revenue": "equilibrium_revenue",
    "budgets may bind": "equilibrium_budgets_may_bind",
}
_WITHOUT_INTERVALS = {*_STABILITY.values(), "equilibrium_budgets_may_bind"}  # to keep them narrow


def combinations(sweep: Sweep) -> Sequence[Row]:
    return sweep.summary.to_dict("records")


def figure_of(sweep: Sweep, row: Row, measure: Measure) -> Estimate:
    """From a row of `summary` or `kinds`."""
    column = measure.summary_column or measure.name
    low, high = row.get(f"{column}_low"), row.get(f"{column}_high")
    if measure.is_share and not is_missing(low):  # earlier releases stored ends past 0 and 1
        low, high = max(row[f"{column}_low"], 0), min(row[f"{column}_high"], 1)
    if measure.name in _WITHOUT_INTERVALS and measure.name != sweep.origin.headline:
        low = high = None
    lower_bound = row.get(measure.exact_if, 1) < 1
    beside = optimal_welfare(sweep.runs)
    return measured(measure, row.get(column), low, high, lower_bound=lower_bound, beside=beside)


def level_of(sample: SeedSample) -> Estimate:
    is_bound = bool(sample.measure.exact_if) and sample.too_low
    return measured(sample.measure, *sample.level(), lower_bound=is_bound, beside=sample.welfare)


def difference_of(sweep: Sweep, row: Row) -> Interval:
    mean = without_dust(row["difference"], optimal_welfare(sweep.runs))
    return Interval(mean, row["difference_low"], row["difference_high"])


def listings(sweep: Sweep) -> list[Listing]:
    """Later ones are added at the end, since users ask for a table by its number."""
    listed = {*MAIN.values(), *_IN_EQUILIBRIUM.values()}
    others = {m.sweep_heading: m.name for m in MEASURES if m.sweep_heading and m.name not in listed}
    found = [
        _main(sweep),
        _by_settings(sweep, "Convergence and losses", _STABILITY | others),
        _unproven(sweep),
        _kinds(sweep),
        _in_equilibrium(sweep),
        _speed(sweep),
        _asked_for(
            sweep, shown={*listed, *others.values(), *_STABILITY.values(), *_SPEED.values()}
        ),
        _effects(sweep),
    ]
    return [listing for listing in found if listing.rows]


def _by_settings(sweep: Sweep, title: str, columns: Mapping[str, str]) -> Listing:
    """A row for each combination that has any of these measures, which are by heading."""
    known, settings, rows = measures_in(sweep.runs), sweep.settings, []
    measures = {heading: known[name] for heading, name in columns.items() if name in known}
    for row in combinations(sweep):
        figures = [figure_of(sweep, row, measure) for measure in measures.values()]
        if any(figure.value != MISSING for figure in figures):
            rows.append((*(str(row[key]) for key in settings), *figures))
    explained = {heading: each.meaning for heading, each in measures.items() if each.meaning}
    headings = [*settings, *measures]
    listing = Listing(title, headings, in_one_form(rows), len(settings), meanings=explained)
    return listing.without_empty_columns()


def _in_equilibrium(sweep: Sweep) -> Listing:
    listing = _by_settings(sweep, "In equilibrium, with budgets ignored", _IN_EQUILIBRIUM)
    note = "Over the runs in which it can be computed."
    if len(listing.rows) == len(sweep.summary):
        listing = listing.without_idle_words()
    return listing._replace(detail=True, note=note)


def _speed(sweep: Sweep) -> Listing:
    target = f" is {target_in_words(sweep.origin.scenario.efficiency_target)}, and"
    if "efficiency_target" in sweep.settings or sweep.origin.markets:
        target = " (efficiency_target)"
    note = (
        f"The target{target} must hold over every later stretch as long as the final rounds. A run "
        f'that ends below it counts as later than any round: "{NEVER}". {interval_note(sweep)}'
    )
    if not sweep.runs["optimum_proven"].all():
        note += " Where the optimum is not proven, the market may be faster than this."
    return _by_settings(sweep, "Speed", _SPEED)._replace(note=note)


def _asked_for(sweep: Sweep, shown: Collection[str]) -> Listing:
    """The user's own measures, and that of the headline unless it is `shown` already."""
    headline = {sweep.origin.headline} - set(shown)
    asked = {
        measure.words: name
        for name, measure in measures_in(sweep.runs).items()
        if name in headline or measure not in MEASURES
    }
    listing = _by_settings(sweep, capitalised(names(list(asked))), asked)
    return listing._replace(note=interval_note(sweep))


def _effects(sweep: Sweep) -> Listing:
    """Where settings are crossed: each value against its setting's first, over the others."""
    crossing, known = Crossing(sweep.runs, sweep.settings), measures_in(sweep.runs)
    own = [name for name, measure in known.items() if measure not in MEASURES]
    usual = ["final_efficiency", "welfare_lost", "revenue", "exploitability"]
    wanted = dict.fromkeys([sweep.origin.headline, *own, *usual])
    measures = [known[name] for name in wanted if name in known][:_MOST_EFFECTS]
    rows = []
    for setting in crossing.varied if len(crossing.varied) > 1 else ():
        samples = [crossing.samples(measure, [setting]) for measure in measures]
        first, *later = samples[0]
        for value in later:
            found = [(own[first].measure, difference(own[first], own[value])) for own in samples]
            cells = [change(each.interval, each.verdict, share=m.is_share) for m, each in found]
            rows.append((setting, f"{first[0]} to {value[0]}", *cells))
    note = f"Each is averaged over the other settings. {change_note(sweep)}"
    if any(measure.reached for measure in measures):
        note += " A change in a median round has no interval, and is judged by a sign test."
    headings = ["setting", "from", *(measure.words for measure in measures)]
    listing = Listing(EFFECTS, headings, in_one_form(rows), left=2, note=note)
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
        (
            *(str(row[key]) for key in (*sweep.settings, "kind")),
            figure_of(sweep, row, measure_named("surplus")),
            change(difference_of(sweep, row), row["verdict"]),
        )
        for row in sweep.kinds.to_dict("records")
    ]
    note = (
        f"Kinds are assigned to the seats in turn. Each {unit_of(sweep)} is played once for each "
        f"rotation, so that every kind has every seat equally often. {change_note(sweep)}"
    )
    headings = [*sweep.settings, "kind", "surplus", "against the first"]
    return Listing(
        "Surplus by kind of bidder",
        headings,
        in_one_form(rows),
        left=len(sweep.settings) + 1,
        note=note,
    )
