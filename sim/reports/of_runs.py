"""A run in words and listings."""

import pandas as pd

from scenarios import ResolvedScenario
from sim.analysis.summary import Summary
from sim.experiments.explanation import Explanation
from sim.reports.wording import Listing, counted, names, number, percent, span
from sim.theory.optimum import Optimum


def market(spec: ResolvedScenario) -> str:
    """A resolved scenario's size, with all that may have been derived from its values."""
    priors = [p for seat in range(len(spec.bidders)) for p in spec.problem_at(seat)[1].values()]
    return (
        f"{counted(len(spec.bidders), 'bidder')}, {counted(len(spec.resources), 'resource')}, "
        f"seed {spec.seed}; tick {spec.tick:g}, "
        f"endowments {span(bidder.endowment for bidder in spec.bidders)}, "
        f"prior means {span(p.mean for p in priors)} with sd {span(p.sd for p in priors)}."
    )


def finding(summary: Summary) -> str:
    of = "the best possible welfare" if summary.optimum_proven else "an upper bound on welfare"
    rest = (
        "The allocation did not settle."
        if summary.settled_round is None
        else f"The allocation settled in round {summary.settled_round:,}."
    )
    return (
        f"Over the last {summary.window} of {counted(summary.rounds, 'round')}, the market reached "
        f"{percent(summary.final_efficiency)} of {of}, against "
        f"{percent(summary.early_efficiency)} over the first {summary.window}. {rest}"
    )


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
    shares = percent(summary.final_share_at_optimum), percent(summary.share_at_optimum)
    at_optimum = "{} ({} of all rounds)".format(*shares) if summary.optimum_proven else "not known"
    rows = [
        ("rounds at the optimum", at_optimum),
        ("revenue", number(summary.revenue)),
        ("stranded spending", number(summary.stranded)),
        ("negative surplus", number(summary.negative_surplus)),
        ("belief drift", number(summary.belief_drift)),
        ("regret per bidder", number(summary.mean_regret)),
    ]
    note = "Regret near 0 means a market at rest; high regret with no drift, learners that froze."
    return Listing(f"Per round, over the last {summary.window}", ("measure", ""), rows, note=note)


def bidders(summary: Summary) -> Listing:
    ordered = summary.bidders
    if len(ordered) > 20:  # those who hold or should hold something come first
        ordered = sorted(ordered, key=lambda b: not (b.holdings or b.optimal_holdings))
    rows = [
        (
            b.name,
            b.solver if b.learner is None else f"{b.solver}, {b.learner}",
            names(b.holdings),
            names(b.optimal_holdings),
            *(number(value) for value in (b.utility, b.surplus, b.regret)),
        )
        for b in ordered
    ]
    best = "optimal" if summary.optimum_proven else "best found"
    headings = ("bidder", "plays", "last round", best, "utility", "surplus", "regret")
    return Listing("Bidders", headings, rows, left=4)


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
    )
    headings = ("resource", "result", "money", "belief", "bid", "chance", "if won", "if lost")
    listings = [
        Listing(f"Round {explained.round}", ("resource", "bids", "winner", "price"), sales, 3)
    ]
    why = Listing(f"Why {explained.bidder} bid so", headings, reasons, 2, note)
    return [*listings, why] if reasons else listings
