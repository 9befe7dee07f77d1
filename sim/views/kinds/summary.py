"""A run's summary."""

from policies.display import clipped
from sim.results.long_run import LEAST_ROUNDS_OF_LEARNING
from sim.results.measures import led_by, measure_named
from sim.results.summary import Summary
from sim.results.uncertainty import Range
from sim.views.pages.page import Tile, tile
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, counted, names
from sim.views.text.measures import in_a_sentence, measured, target_in_words
from sim.views.text.numbers import (
    Estimate,
    aligned,
    estimate,
    in_one_form,
    number,
    percent,
    percent_range,
)
from sim.views.text.phrases import as_shown, beside_exploitability
from sim.views.text.settling import FORCED, finding_if_forced, settling_in_brief, title_if_forced

_KEY_FIGURES = {
    "Efficiency": "final_efficiency",
    "Revenue": "revenue",
    "Surplus per bidder": "surplus",
    "Exploitability": "exploitability",
}


def line(summary: Summary) -> str:
    gained = None if summary.exploitability is None else _gained(summary)
    return (
        f"<Summary of the last {summary.window:,} of {counted(summary.rounds, 'round')}: "
        f"efficiency {beside_exploitability(str(figure(summary, 'final_efficiency')), gained)}"
        f"{settling_in_brief(_learners(summary))}>"
    )


def card(summary: Summary) -> Card:
    notes = [FORCED if summary.scheduled else "", "Every figure is in .to_dict()."]
    return Card("Summary of a run", finding(summary), listings(summary), notes, most_rows=20)


def title(summary: Summary) -> str:
    return title_if_forced(_course(summary), summary.scheduled)


def _course(summary: Summary) -> str:
    final, rounds = figure(summary, "final_efficiency").value, counted(summary.rounds, "round")
    early = percent(summary.early_efficiency)
    if not summary.optimum_proven or summary.has_draws or early == final:
        return f"Efficiency was {final} after {rounds}"
    span = "" if summary.scheduled else f" in {rounds}"  # so that the title keeps to one line
    verb = "rose" if summary.final_efficiency > summary.early_efficiency else "fell"
    return f"Efficiency {verb} from {early} to {final}{span}"


def tiles(summary: Summary) -> list[Tile]:
    return [
        tile(label, figure(summary, name), measure_named(name).meaning)
        for label, name in _KEY_FIGURES.items()
        if getattr(summary, name) is not None
    ]


def figure(summary: Summary, name: str) -> Estimate:
    """A measure, with its interval if the run supports one."""
    if name == "final_efficiency" and not summary.optimum_proven:
        bounds = _range(summary.final_efficiency_bounds, summary.final_efficiency)
        return Estimate(percent_range(*bounds))
    exact_if = measure_named(name).exact_if
    return measured(
        measure_named(name),
        getattr(summary, name),
        *summary.intervals.get(name, ()),
        lower_bound=bool(exact_if) and not getattr(summary, exact_if),
        beside=summary.optimal_welfare,
    )


def price(summary: Summary, resource: str) -> Estimate:
    low, high = summary.price_intervals.get(resource, (None, None))
    return estimate(summary.prices.get(resource), low, high, beside=summary.optimal_welfare)


def finding(summary: Summary) -> str:
    final = figure(summary, "final_efficiency").value
    early = percent_range(*_range(summary.early_efficiency_bounds, summary.early_efficiency))
    sentences = [
        f"Over the last {summary.window:,} of {counted(summary.rounds, 'round')}, the market "
        f"reached {final} of the best possible welfare, against {early} over the first "
        f"{summary.window:,}."
    ]
    if not summary.optimum_proven:
        sentences.append(
            "Some rounds' optimum was not proven: their efficiency lies between two bounds."
        )
    sentences += _of_exploitability(summary) + _of_sample(summary) + _of_trials(summary)
    if summary.settled_round is not None:
        sentences.append(f"The allocation settled in round {summary.settled_round:,}.")
    elif not summary.has_draws:  # with fresh draws, it could not
        sentences.append("The allocation did not settle.")
    return finding_if_forced(" ".join(sentences + _of_speed(summary)), summary.scheduled)


def _of_speed(summary: Summary) -> list[str]:
    if summary.efficiency_target is None:  # pickled by an earlier release
        return []
    target, reached = target_in_words(summary.efficiency_target), summary.rounds_to_target
    bound = "" if summary.optimum_proven else "at most "
    lost = f"{bound}{number(summary.welfare_lost, 3)} rounds' worth of the best welfare"
    if reached is not None:
        course = f"held its target of {target} from round {reached:,}"
    else:
        missed = "ended below" if summary.optimum_proven else "was not shown to reach"
        course = f"{missed} its target of {target}"
    return [f"Efficiency {course}, and in all the run lost {lost}."]


def _learners(summary: Summary) -> list[str]:
    return [bidder.learner for bidder in summary.bidders if bidder.learner]


def _of_exploitability(summary: Summary) -> list[str]:
    if summary.exploitability is None:
        return ["Its exploitability was not measured."]
    if summary.exploitability <= 0 and not summary.exploitability_exact:
        return [
            "Its exploitability was at least 0: the deviations that were tried gained nothing, "
            "but others might."
        ]
    return [
        f"Its exploitability was {_gained(summary)}: a best response would add that to the "
        f"average bidder's surplus of {figure(summary, 'surplus')} a round."
    ]


def _of_sample(summary: Summary) -> list[str]:
    present = [bidder for bidder in summary.bidders if bidder.utility is not None]
    measured = sum(bidder.gain is not None for bidder in present)
    if summary.exploitability_exact or measured in (0, len(present)):
        return []
    return [f"It was measured for {measured:,} of the {len(present):,} bidders."]


def _of_trials(summary: Summary) -> list[str]:
    if summary.trial_cost is None:
        return []
    return [
        "Exploitability leaves out the bidders' trials, which cost the average bidder an "
        f"estimated {number(summary.trial_cost, 2)} a round."
    ]


def _gained(summary: Summary) -> str:
    return in_a_sentence(figure(summary, "exploitability"))


def _range(bounds: Range | None, point: float) -> Range:
    return bounds or (point, point)


def listings(summary: Summary) -> list[Listing]:
    return [measures(summary), bidders(summary)]


def measures(summary: Summary) -> Listing:
    """A row for each measure that has a label and a value."""
    rows = []
    for measure in led_by(*_KEY_FIGURES.values(), "share_at_optimum"):
        if measure.label and getattr(summary, measure.name) is not None:
            rows.append((measure.label, _in_final_rounds(summary, measure.name), measure.meaning))
    notes = []
    if summary.exploitability is not None and not summary.exploitability_exact:
        notes.append("≥ marks a lower bound.")
    if "exploitability" in summary.intervals:
        notes.append("Exploitability is a Monte Carlo estimate, with its 95% interval.")
    if summary.has_draws:
        for resource in list(summary.prices)[:12]:
            meaning = "Its mean in the rounds in which it was sold."
            rows.append((f"price of {resource}", price(summary, resource), meaning))
        notes.append(_of_intervals(summary))
    title = f"Per round, over the last {summary.window:,}"
    headings = ("measure", "value", "meaning")
    return Listing(title, headings, in_one_form(rows), note=" ".join(notes), remarks=True)


def _in_final_rounds(summary: Summary, name: str) -> Estimate:
    if name == "share_at_optimum":  # which is of all rounds
        return Estimate(percent(summary.final_share_at_optimum))
    return figure(summary, name)


def _of_intervals(summary: Summary) -> str:
    wanted = [measure.name for measure in led_by() if measure.interval and not measure.exact_if]
    given = [name in summary.intervals for name in wanted]
    given += [name in summary.price_intervals for name in summary.prices]
    if not any(given):
        return f"The run supports no interval for its long-run means. {_how_to_get_them(summary)}"
    meaning = (
        "± or a range gives a 95% interval for this run's long-run mean; a sweep shows how seeds "
        "differ."
    )
    if all(given):
        return meaning
    return f"{meaning} A figure that seldom varies, or moves too slowly for these rounds, has none."


def _how_to_get_them(summary: Summary) -> str:
    across_seeds = "A sweep gives intervals across seeds."
    if summary.rounds >= LEAST_ROUNDS_OF_LEARNING or not summary.belief_drift:
        return across_seeds
    return (
        f"While bidders learn, that takes at least {LEAST_ROUNDS_OF_LEARNING:,} rounds with the "
        f"same bidders, as with --rounds 4000 --set final_rounds=2000. {across_seeds}"
    )


def bidders(summary: Summary) -> Listing:
    ordered = summary.bidders
    if len(ordered) > 20:  # those who hold or should hold something come first
        ordered = sorted(ordered, key=lambda b: not (b.holdings or b.optimal_holdings))
    amounts = [(b.spent, b.surplus, as_shown(b.gain), b.regret) for b in ordered]
    columns = [
        aligned(column, beside=summary.optimal_welfare) for column in zip(*amounts, strict=True)
    ]
    kinds = {b.kind for b in ordered}
    mixed = len(kinds) > 1
    rows = [
        (
            b.name,
            *([b.kind] if mixed else []),
            names(sorted(b.holdings)),
            names(sorted(b.optimal_holdings)),
            *figures,
        )
        for b, *figures in zip(ordered, *columns, strict=True)
    ]
    best = "in the optimum" if summary.optimum_proven else "in the best found"
    words = ("bidder", *(["plays"] if mixed else []), "last round", best)
    listing = Listing(
        "Bidders" if mixed else f"Bidders ({clipped(min(kinds))})",
        (*words, "spent", "surplus", "gain", "regret"),
        rows,
        left=len(words),
        note="What each held, and its means per round. Gain is what a best response would add.",
    )
    return listing.without_empty_columns()
