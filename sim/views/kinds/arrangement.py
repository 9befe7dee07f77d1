"""Advice on the order of sale and the reserves."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from policies.display import clipped
from scenarios.formats.toml import write_toml
from sim.results.measures import Measure, measure_named
from sim.studies.arrangement.runner import BEST_FOUND, PRESENT, PROCEEDS
from sim.studies.arrangement.study import SCENARIO_FILE, Arrangement, aim_in, judgement
from sim.studies.machinery.study import with_fitting_learners
from sim.theory.intervals import FALLS, RISES, Interval, Verdict
from sim.views.drawing.arrangements import course_of_search, fresh_runs
from sim.views.kinds.study import change, failures, optimal_welfare, study_card, study_line
from sim.views.pages.page import Command, Page, Tile, tile
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, counted, in_a_row, names
from sim.views.text.measures import measured
from sim.views.text.numbers import Estimate, chance, in_full, in_one_form, signed, signed_estimate

_Row = Mapping[Hashable, Any]

_NONE_BETTER = "No better arrangement found"


def line(result: Arrangement) -> str:
    words = f"{_title(result)}, by {_gain(result)}" if result.better else _title(result)
    return study_line(result, words, proven=bool(result.runs["optimum_proven"].all()))


def card(result: Arrangement) -> Card:
    return study_card(result, _title(result), finding(result), listings(result))


def page(result: Arrangement) -> Page:
    measure = aim_in(result)
    figures = {}
    if judgement(result) is not None:
        caption = "Each fresh run, under both arrangements"
        figures[caption] = fresh_runs(_objective_by_seed(result), measure)
    if len(result.search):
        caption = "The search. Its own figures flatter its winner, so the gain does not use them"
        figures[caption] = course_of_search(result.search, measure)
    return Page(
        title=_title(result),
        finding=finding(result),
        figures=figures,
        listings=listings(result) + failures(result),
        command=Command("arrange", with_defaults=with_fitting_learners),
        tiles=_tiles(result),
        tables_first=True,
    )


def data(result: Arrangement) -> dict[str, Any]:
    advice = ("objective", "better", "order", "reserves", "gain", "low", "high")
    tables = {"lots": result.lots, "summary": result.summary, "checks": result.checks}
    return {name: getattr(result, name) for name in advice} | tables


def files(result: Arrangement) -> dict[str, bytes]:
    return {SCENARIO_FILE: write_toml(result.scenario).encode()}


def _title(result: Arrangement) -> str:
    if not result.better:
        return f"{_NONE_BETTER} for {aim_in(result).label}"
    changes = []
    if _is_reordered(result):
        changes.append("the order")
    if _is_repriced(result):
        changes.append("the reserves")
    advice = f"Change {' and '.join(changes)} to raise {aim_in(result).label}"
    return f"{advice}, at the risk of a loss" if _losing_checks(result) else advice


def _losing_checks(result: Arrangement) -> list[_Row]:
    rows = result.checks.to_dict("records")
    return [row for row in rows if row["gain"] < 0 and row["verdict"] != Verdict.ZERO]


def _is_reordered(result: Arrangement) -> bool:
    return not result.lots["present_place"].is_monotonic_increasing


def _is_repriced(result: Arrangement) -> bool:
    return not result.lots["reserve"].equals(result.lots["present_reserve"])


def finding(result: Arrangement) -> str:
    if result.better:
        sentences = [_advice(result), _evidence(result), *_checks(result), *_side_effects(result)]
        if losing := [row["assumption"] for row in _losing_checks(result)]:
            sentences.insert(
                0, f"Take care: this advice lost {aim_in(result).label} where {in_a_row(losing)}."
            )
    elif judgement(result) is not None:
        sentences = [
            f"{_NONE_BETTER}: keep the present one. The best of the search changed "
            f"{aim_in(result).label} by {_gain(result)} in {_fresh(result)}, which shows no gain."
        ]
    elif len(result.search):
        tried = counted(len(result.search), "run")
        sentences = [f"{_NONE_BETTER}: keep the present one. Nothing beat it in {tried}."]
    else:
        sentences = [f"{_NONE_BETTER}: this sale leaves nothing of that kind to change."]
    if not result.better and (raised := _raised_to_keep_values(result)):
        sentences.append(f"But raise the reserve to what the lot is worth to you: {raised}.")
    if result.better and _is_repriced(result) and not result.settings["value_spread"].iloc[0]:
        sentences.append(
            "These reserves take the scenario's values as exact; if they are estimates, "
            "search again with a value spread, such as 0.1."
        )
    if not result.runs["optimum_proven"].all():
        sentences.append("Where the optimum was not proven, efficiency is understated.")
    return " ".join(sentences)


def _advice(result: Arrangement) -> str:
    order = names([clipped(lot, 40) for lot in result.order], 12)
    selling = f"Sell in the order {order}" if _is_reordered(result) else "Keep the order"
    if not _is_repriced(result):
        return f"{selling}."
    changed = result.lots[result.lots["reserve"] != result.lots["present_reserve"]]
    if len(changed) > 3:
        return f"{selling}, with the reserves in the table."
    pairs = zip(changed["resource"], changed["reserve"], strict=True)
    reserves = " and ".join(f"{in_full(amount)} for {clipped(lot, 40)}" for lot, amount in pairs)
    return f"{selling}, with a reserve of {reserves}."


def _evidence(result: Arrangement) -> str:
    rows = [_objective_row(result, own) for own in (PRESENT, BEST_FOUND)]
    before, after = (measured(_measure_of(row), row["mean"]) for row in rows)
    by_seed = _objective_by_seed(result)
    gains = by_seed[BEST_FOUND] - by_seed[PRESENT]
    worse = int((gains < -1e-9 * by_seed[PRESENT].abs()).sum())
    if pd.isna(result.low):
        spread = "the same in each"
    else:
        spread = f"95% interval; it did worse in {worse or 'none'} of them"
    return (
        f"In {_fresh(result)}, that raised {aim_in(result).label} from {before.value} to "
        f"{after.value}: {_gain(result)} ({spread})."
    )


def _checks(result: Arrangement) -> list[str]:
    """What the gain rests on, and what it came to under other assumptions."""
    if not result.origin.learners:
        return []
    learners = in_a_row([repr(clipped(each, 40)) for each in result.origin.learners])
    rests_on = f"That is for bidders who learn by {learners}"
    if result.checks.empty:
        return [f"{rests_on}; others may not behave so."]
    gains = [
        f"{signed(row['gain'], row['low'], row['high'], share=aim_in(result).is_share)} if "
        f"{row['assumption']}"
        for row in result.checks.to_dict("records")
    ]
    return [f"{rests_on}. The change was {in_a_row(gains)}."]


def _raised_to_keep_values(result: Arrangement) -> str:
    present = dict(zip(result.lots["resource"], result.lots["present_reserve"], strict=True))
    pairs = [(lot, amount) for lot, amount in result.reserves.items() if amount > present[lot]]
    return (
        names([f"{in_full(amount)} for {clipped(lot, 40)}" for lot, amount in pairs])
        if pairs
        else ""
    )


def _side_effects(result: Arrangement) -> list[str]:
    moved: dict[str, list[str]] = {"raised": [], "lowered": []}
    for row in _rows(result, BEST_FOUND):
        if row["measure"] != aim_in(result).name:
            if row["verdict"] in RISES:
                moved["raised"].append(_measure_of(row).label)
            elif row["verdict"] in FALLS:
                moved["lowered"].append(_measure_of(row).label)
    parts = [f"{verb} {in_a_row(labels)}" for verb, labels in moved.items() if labels]
    return [f"It also {'; and '.join(parts)}."] if parts else []


def _fresh(result: Arrangement) -> str:
    count = counted(len(_objective_by_seed(result)), "fresh run")
    settings = result.settings.iloc[0]
    unknowns = {"first beliefs": settings["belief_spread"], "values": settings["value_spread"]}
    varied = [f"{what} by about {100 * spread:.3g}%" for what, spread in unknowns.items() if spread]
    return f"{count} that varied the bidders' {' and '.join(varied)}" if varied else count


def _gain(result: Arrangement) -> str:
    row = _objective_row(result, BEST_FOUND)
    return signed(*_difference(row), share=_measure_of(row).is_share)


def _tiles(result: Arrangement) -> list[Tile]:
    name, present = aim_in(result).label.capitalize(), _objective_row(result, PRESENT)
    measure = aim_in(result)
    tiles = [tile(f"{name} at present", _level(result, present), measure.meaning)]
    if judgement(result) is not None:
        best = _objective_row(result, BEST_FOUND)
        role = "as advised" if result.better else "under the best found"
        gain = signed_estimate(*_difference(best), share=measure.is_share)
        remark = "" if result.better else "Not shown to be above 0."
        if result.better and not measure.is_share and present["mean"] > 0:
            remark = f"That is {chance(result.gain / present['mean'])} more."
        tiles += [tile(f"{name} {role}", _level(result, best)), tile("Gain", gain, remark)]
    return tiles


def listings(result: Arrangement) -> list[Listing]:
    return [_lots_listing(result), _checks_listing(result), _measures_listing(result)]


def _checks_listing(result: Arrangement) -> Listing:
    aim, rows = aim_in(result), []
    for row in result.checks.to_dict("records"):
        gain = Interval(row["gain"], row["low"], row["high"])
        at_present = str(measured(aim, row["present"], beside=optimal_welfare(result.runs)))
        moved = change(gain, row["verdict"], share=aim.is_share)
        rows.append((row["assumption"], str(row["markets"]), at_present, moved))
    headings = ("if", "runs", f"{aim.label} at present", "change")
    note = "The same advice, with other bidders. ? marks a change that the runs do not establish."
    return Listing("Under other assumptions", headings, in_one_form(rows), note=note)


def _lots_listing(result: Arrangement) -> Listing:
    rows = []
    for place, lot in enumerate(result.lots.to_dict("records"), start=1):
        advised = str(place), in_full(lot["reserve"]), chance(lot["sold"])
        present = in_full(lot["present_reserve"]), chance(lot["present_sold"])
        rows.append((lot["resource"], *advised, str(lot["present_place"]), *present))
    headings = ("lot", "place", "reserve", "sold", "place now", "reserve now", "sold now")
    note = "'sold' is the share of the final rounds in which the lot found a buyer."
    if result.better:
        return Listing("The advice", headings, rows, note=note)
    unproven = rows if judgement(result) is not None else []
    title = "The best found, which is not advised"
    return Listing(title, headings, unproven, note=note, detail=True)


def _measures_listing(result: Arrangement) -> Listing:
    present, best = _rows(result, PRESENT), _rows(result, BEST_FOUND)
    measures = [_measure_of(row) for row in present]
    rows = [[m.label, _level(result, row)] for m, row in zip(measures, present, strict=True)]
    headings = ["measure", PRESENT]
    note = "± or a range gives the 95% interval across the runs."
    if best:
        headings += ["as advised" if result.better else BEST_FOUND, "change"]
        note += " ? marks a change that they do not establish, and = one that was the same in all."
        note += " pp is percentage points."
        for cells, measure, row in zip(rows, measures, best, strict=True):
            moved = change(_difference(row), row["verdict"], share=measure.is_share)
            cells += [_level(result, row), moved]
    return Listing(
        "Per round, over the final rounds of the fresh runs",
        headings,
        in_one_form([own for own, row in zip(rows, present, strict=True) if pd.notna(row["mean"])]),
        note=note,
        meanings={measure.label: measure.meaning for measure in measures},
    )


def _measure_of(row: _Row) -> Measure:
    return PROCEEDS if row["measure"] == PROCEEDS.name else measure_named(row["measure"])


def _rows(result: Arrangement, arrangement: str) -> list[_Row]:
    return list(result.summary[result.summary["arrangement"] == arrangement].to_dict("records"))


def _objective_row(result: Arrangement, arrangement: str) -> _Row:
    name = aim_in(result).name
    return next(row for row in _rows(result, arrangement) if row["measure"] == name)


def _objective_by_seed(result: Arrangement) -> pd.DataFrame:
    """With a column for each arrangement."""
    name = aim_in(result).name
    return result.runs.pivot(index="seed", columns="arrangement", values=name).dropna()


def _difference(row: _Row) -> Interval:
    return Interval(row["difference"], row["difference_low"], row["difference_high"])


def _level(result: Arrangement, row: _Row) -> Estimate:
    return measured(
        _measure_of(row),
        row["mean"],
        row["low"],
        row["high"],
        lower_bound=row["lower_bound"],
        beside=optimal_welfare(result.runs),
    )
