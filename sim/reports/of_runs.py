"""A run in words and listings."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from scenarios import ResolvedScenario
from scenarios.fields import rule_label
from scenarios.scenario import has_draws
from sim.analysis.summary import Summary
from sim.analysis.uncertainty import Range
from sim.experiments.explanation import Explanation
from sim.reports.wording import (
    Listing,
    counted,
    gain,
    names,
    number,
    percent,
    percent_range,
    schedule_notice,
    span,
)
from sim.results import Run
from sim.theory.equilibrium import Equilibrium
from sim.theory.optimum import Optimum
from sim.theory.vcg import VCG


def market(spec: ResolvedScenario) -> str:
    """A resolved scenario's size, with all that may have been derived from its values."""
    priors = [p for seat in range(len(spec.bidders)) for p in spec.problem_at(seat)[1].values()]
    reserves = [resource.reserve for resource in spec.resources]
    rules = (
        f"{rule_label(spec.auction)}, " * (spec.auction != "first-price") + "resale, " * spec.resale
    )
    rules += f"reserves {span(reserves)}, " * any(reserves)
    return (
        f"{counted(len(spec.bidders), 'bidder')}, {counted(len(spec.resources), 'resource')}, "
        f"{rules}seed {spec.seed}; tick {spec.tick:g}, "
        f"endowments {span(bidder.endowment for bidder in spec.bidders)}, "
        f"prior means {span(p.mean for p in priors)} with sd {span(p.sd for p in priors)}."
    )


def finding(summary: Summary) -> str:
    final, early = (
        percent_range(*bounds or (point, point))
        for bounds, point in (
            (summary.final_efficiency_bounds, summary.final_efficiency),
            (summary.early_efficiency_bounds, summary.early_efficiency),
        )
    )
    gained = None
    if summary.exploitability is not None:
        gained = gain(summary.exploitability, summary.exploitability_exact)
    sentences = [schedule_notice(gained)] if summary.scheduled else []
    sentences.append(
        f"Over the last {summary.window:,} of {counted(summary.rounds, 'round')}, the market "
        f"reached {final} of the best possible welfare, against {early} over the first "
        f"{summary.window:,}."
    )
    if not summary.optimum_proven:
        sentences.append(
            "Some rounds' optimum was not proven: their efficiency lies between two bounds."
        )
    if gained is None:
        sentences.append("Its exploitability was not measured.")
    else:
        sentences.append(
            f"Its exploitability was {gained}: a best response would add that to the average "
            f"bidder's surplus of {number(summary.surplus, 3)} a round."
        )
    if summary.settled_round is not None:
        sentences.append(f"The allocation settled in round {summary.settled_round:,}.")
    elif "revenue" not in summary.intervals:  # with fresh draws, it could not
        sentences.append("The allocation did not settle.")
    return " ".join(sentences)


def yardsticks(run: Run) -> str:
    """The optimum and, where there is one, the equilibrium."""
    summary, best = run.summary, run.optimum
    assert best is not None
    words = optimum(best)
    if has_draws(run.scenario):
        words = f"In the last round, {words[0].lower()}{words[1:]}"
    if summary.equilibrium_efficiency is not None:
        words += (
            " Bidders in equilibrium, who know each other's values, would reach "
            f"{percent(summary.equilibrium_efficiency)} and pay "
            f"{number(summary.equilibrium_revenue)}; these paid {number(summary.revenue)}."
        )
    if summary.equilibrium_over_budget:
        words += " That equilibrium spends more than an endowment."
    return words


def optimum(best: Optimum) -> str:
    clearing = {
        True: "Item prices that clear this market exist.",
        False: "No item prices clear this market, which makes it harder to settle.",
        None: "Whether item prices can clear this market is not known.",
    }[best.clearing_prices]
    if best.proven:
        return f"The optimal welfare is {best.welfare:.10g}, proven. {clearing}"
    bound = "the LP bound" if best.relaxation_solved else "that upper bound"
    return (
        f"The optimum was not proven in time: it lies between {best.welfare:.10g} and "
        f"{best.upper_bound:.10g}. Efficiency is measured against {bound}, "
        f"{best.relaxation:.10g}, and so is understated. {clearing}"
    )


def measures(summary: Summary) -> Listing:
    def spread(name: str, text: str, found: Mapping[str, Range] = summary.intervals) -> str:
        return text + (
            f" ± {number((found[name][1] - found[name][0]) / 2, 2)}" if name in found else ""
        )

    shares = percent(summary.final_share_at_optimum), percent(summary.share_at_optimum)
    at_optimum = "{} ({} of all rounds)".format(*shares) if summary.optimum_proven else "not known"
    least, most = summary.final_efficiency_bounds or (summary.final_efficiency,) * 2
    rows = [
        ("efficiency", spread("final_efficiency", span([least, most]))),
        (
            "exploitability",
            spread("exploitability", gain(summary.exploitability, summary.exploitability_exact, 4)),
        ),
        ("rounds at the optimum", at_optimum),
        ("revenue", spread("revenue", number(summary.revenue))),
        ("stranded spending", spread("stranded", number(summary.stranded))),
        ("negative surplus", number(summary.negative_surplus)),
        ("belief drift", number(summary.belief_drift)),
        ("regret per bidder", number(summary.mean_regret)),
    ]
    rows += [
        (f"price of {name}", spread(name, number(summary.prices[name]), summary.price_intervals))
        for name in list(summary.price_intervals)[:12]
    ]
    note = "Exploitability is 0 only in equilibrium. Regret holds rivals' bids fixed."
    note += " ± gives a 95% interval." * bool(summary.intervals)
    return Listing(f"Per round, over the last {summary.window:,}", ("measure", ""), rows, note=note)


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
            *(number(value) for value in (b.utility, b.surplus, b.gain, b.regret)),
        )
        for b in ordered
    ]
    best = "optimal" if summary.optimum_proven else "best found"
    headings = ("bidder", "plays", "last round", best, "utility", "surplus", "gain", "regret")
    return Listing(
        "Bidders", headings, rows, 4, "A bidder's gain is what a best response would add."
    )


def explanation(explained: Explanation) -> list[Listing]:
    everyone = {
        resource: [f"{row.bidder} {number(row.bid, 8)}" for row in own.itertuples()]
        for resource, own in explained.bids.sort_values("bid", ascending=False).groupby("resource")
    }
    auctions = explained.auctions.to_dict("records")
    sales = [
        (
            row["resource"],
            names(everyone.get(row["resource"], [])),
            "unsold" if pd.isna(row["winner"]) else row["winner"],
            number(row["price"], 8),
        )
        for row in auctions
    ]
    reasons = [
        (
            row["resource"],
            "won" if row["winner"] == explained.bidder else "–" if pd.isna(row["bid"]) else "lost",
            number(row["money"], 8),
            f"{number(row['belief_mean'], 3)} ± {number(row['belief_sd'], 2)}",
            "pass" if pd.isna(row["bid"]) else number(row["bid"], 8),
            percent(row["chance"]),
            number(row["value_if_won"]),
            number(row["value_if_lost"]),
        )
        for row in auctions
        if not pd.isna(row["chance"])
    ]
    note = (
        "'If won' and 'if lost' are the utility that it expected at the end of the round; "
        "for a pass, 'if won' is for winning at a price of 0."
    ) + "".join(map(_of_events, auctions))
    headings = ("resource", "result", "money", "belief", "bid", "chance", "if won", "if lost")
    listings = [
        Listing(f"Round {explained.round}", ("resource", "bids", "winner", "price"), sales, 3)
    ]
    why = Listing(f"Why {explained.bidder} bid so", headings, reasons, 2, note)
    listings += [why] if reasons else []
    resold = [
        (
            row["resource"],
            row["seller"],
            "unsold" if pd.isna(row["winner"]) else row["winner"],
            number(row["price"], 8),
        )
        for row in explained.resales.to_dict("records")
    ]
    return listings + [
        Listing("Resale", ("resource", "seller", "buyer", "price"), resold, 3)
    ] * bool(resold)


def _of_events(row: Mapping[Any, Any]) -> str:
    text = ""
    if isinstance(pending := row.get("pending"), dict) and pending:
        unknown = ", ".join(f"{name} ({chance:.0%})" for name, chance in pending.items())
        sure = "passed" if pd.isna(row["bid_if_sure"]) else f"bid {number(row['bid_if_sure'], 8)}"
        text = f" At {row['resource']} it still awaited {unknown}; if sure, it would have {sure}."
    for name, happened in row.get("learned", {}).items():
        fell = "happened" if happened else "did not happen"
        text += f" After {row['resource']} it learned that {name} {fell}."
    return text


def equilibrium(found: Equilibrium) -> tuple[str, list[Listing]]:
    of = "the best possible" if found.optimum_proven else "an upper bound of"
    words = (
        f"In equilibrium, welfare is {found.welfare:.10g}, which is {percent(found.efficiency)} of "
        f"{of} {found.optimal_welfare:.10g}, and revenue is {found.revenue:.10g}."
    )
    if found.over_budget:
        words += f" That takes more than the endowment of {names(found.over_budget)}."
    winner = {resource: name for name, held in found.allocation.items() for resource in held}
    sales = [(name, winner[name], number(price, 8)) for name, price in found.prices.items()]
    surplus = [(name, number(own, 8)) for name, own in found.surplus.items()]
    note = (
        "Everyone knows everyone's values, and every resource is sold, for 0 if need be. Where an "
        "auction has several equilibria, this is the one with the lowest price."
    )
    return words, [
        Listing("Auctions", ("resource", "winner", "price"), sales, 2, note),
        Listing("Bidders", ("bidder", "surplus"), surplus),
    ]


def vcg(found: VCG) -> tuple[str, list[Listing]]:
    if found.payments is None:
        return (
            "VCG payments are not known: an optimum that they rest on was not proven in time.",
            [],
        )
    words = f"Under VCG, welfare is {found.welfare:.10g} and revenue is {found.revenue:.10g}."
    if found.over_budget:
        words += f" That takes more than the endowment of {names(found.over_budget)}."
    rows = [
        (name, names(found.allocation[name], 60), number(paid, 8))
        for name, paid in found.payments.items()
    ]
    note = "Each winner pays the harm that it does to the rest, in money."
    return words, [Listing("VCG payments", ("bidder", "resources", "pays"), rows, 2, note)]
