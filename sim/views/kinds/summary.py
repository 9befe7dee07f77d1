"""A run's summary."""

from sim.results.long_run import LEAST_ROUNDS_OF_LEARNING
from sim.results.measures import led_by
from sim.results.summary import Summary
from sim.results.uncertainty import Range
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, counted, names
from sim.views.text.numbers import number, percent, percent_range, span, with_interval
from sim.views.text.phrases import (
    as_shown,
    beside_exploitability,
    gain,
    schedule_in_brief,
    schedule_notice,
)


def line(summary: Summary) -> str:
    reached = percent_range(*_final_efficiency(summary))
    return (
        f"<Summary of the last {summary.window:,} of {counted(summary.rounds, 'round')}: "
        f"efficiency {beside_exploitability(reached, _gained(summary))}"
        f"{schedule_in_brief(summary.scheduled)}>"
    )


def card(summary: Summary) -> Card:
    listings = [measures(summary), bidders(summary)]
    notes = ["Every figure is in .to_dict()."]
    return Card("Summary of a run", finding(summary), listings, notes, most_rows=20)


def finding(summary: Summary) -> str:
    final = percent_range(*_final_efficiency(summary))
    early = percent_range(*_range(summary.early_efficiency_bounds, summary.early_efficiency))
    sentences = [schedule_notice(_gained(summary))] if summary.scheduled else []
    sentences.append(
        f"Over the last {summary.window:,} of {counted(summary.rounds, 'round')}, the market "
        f"reached {final} of the best possible welfare, against {early} over the first "
        f"{summary.window:,}."
    )
    if not summary.optimum_proven:
        sentences.append(
            "Some rounds' optimum was not proven: their efficiency lies between two bounds."
        )
    sentences += _of_exploitability(summary) + _of_sample(summary) + _of_trials(summary)
    if summary.settled_round is not None:
        sentences.append(f"The allocation settled in round {summary.settled_round:,}.")
    elif not summary.has_draws:  # with fresh draws, it could not
        sentences.append("The allocation did not settle.")
    return " ".join(sentences)


def _of_exploitability(summary: Summary) -> list[str]:
    if summary.exploitability is None:
        return ["Its exploitability was not measured."]
    if summary.exploitability <= 0 and not summary.exploitability_exact:
        return [
            "Its exploitability was at least 0: the deviations that were tried gained nothing, "
            "but others might."
        ]
    spread = _ends(summary.intervals.get("exploitability"))
    return [
        f"Its exploitability was {_gained(summary)}{spread}: a best response would add that to "
        f"the average bidder's surplus of {number(summary.surplus, 3)} a round."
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


def _gained(summary: Summary) -> str | None:
    found = summary.exploitability
    return None if found is None else gain(found, summary.exploitability_exact)


def _final_efficiency(summary: Summary) -> Range:
    return _range(summary.final_efficiency_bounds, summary.final_efficiency)


def _range(bounds: Range | None, point: float) -> Range:
    return bounds or (point, point)


def measures(summary: Summary) -> Listing:
    """A row for each measure that has a label. Those that are more than a number come first."""
    worded = {
        "final_efficiency": span(_final_efficiency(summary)),
        "exploitability": gain(summary.exploitability, summary.exploitability_exact, 4),
        "share_at_optimum": _at_optimum(summary),
    }
    shown = [measure for measure in led_by(*worded) if measure.label]
    rows = []
    for measure in shown:
        value = getattr(summary, measure.name)
        text = worded.get(measure.name) or number(value)
        interval = summary.intervals.get(measure.name)
        if interval is not None:
            text = text + _ends(interval) if measure.exact_if else with_interval(value, *interval)
        rows.append((measure.label, text))
        if measure.name == "exploitability" and summary.trial_cost is not None:
            rows.append(("cost of trials, estimated", number(summary.trial_cost)))
    notes = [measure.meaning for measure in shown]
    if summary.has_draws:
        for resource, price in list(summary.prices.items())[:12]:
            low, high = summary.price_intervals.get(resource, (None, None))
            rows.append((f"price of {resource}", with_interval(price, low, high, 4)))
        notes.append(_of_intervals(summary))
    title = f"Per round, over the last {summary.window:,}"
    return Listing(title, ("measure", ""), rows, note=" ".join(notes))


def _at_optimum(summary: Summary) -> str:
    if not summary.optimum_proven:
        return "not known"
    final, overall = percent(summary.final_share_at_optimum), percent(summary.share_at_optimum)
    return f"{final} ({overall} of all rounds)"


def _of_intervals(summary: Summary) -> str:
    wanted = [measure.name for measure in led_by() if measure.interval and not measure.exact_if]
    given = [name in summary.intervals for name in wanted]
    given += [name in summary.price_intervals for name in summary.prices]
    if not any(given):
        return (
            "The run supports no interval for its long-run means. While bidders learn, that takes "
            f"at least {LEAST_ROUNDS_OF_LEARNING:,} rounds with the same bidders, as with --rounds "
            "4000 --set final_rounds=2000. A sweep gives intervals across seeds."
        )
    meaning = "± gives a 95% interval for this run's long-run mean; a sweep shows how seeds differ."
    if all(given):
        return meaning
    return f"{meaning} A figure that seldom varies, or moves too slowly for these rounds, has none."


def _ends(interval: Range | None) -> str:
    """For a gain, whose interval reaches further on one side."""
    if interval is None:
        return ""
    low, high = interval
    if high <= 0:
        return " (no gain found)"
    return f" (95%: {number(as_shown(low), 2)} to {number(high, 2)})"


def bidders(summary: Summary) -> Listing:
    ordered = summary.bidders
    if len(ordered) > 20:  # those who hold or should hold something come first
        ordered = sorted(ordered, key=lambda b: not (b.holdings or b.optimal_holdings))
    rows = [
        (
            b.name,
            b.kind,
            names(b.holdings),
            names(b.optimal_holdings),
            *(number(value) for value in (b.utility, b.surplus, as_shown(b.gain), b.regret)),
        )
        for b in ordered
    ]
    best = "optimal" if summary.optimum_proven else "best found"
    headings = ("bidder", "plays", "last round", best, "utility", "surplus", "gain", "regret")
    note = "A bidder's gain is what a best response would add."
    return Listing("Bidders", headings, rows, left=4, note=note)
