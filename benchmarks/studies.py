"""The results that no single command gives: `python -m benchmarks.studies NAME`."""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from loky import get_reusable_executor

import scenarios
import sim
from policies import Exact
from sim.results.analysis import Analysis
from sim.results.measures import exploitability, final_efficiency
from sim.results.summary import mean_prices
from sim.studies.machinery.measuring import play
from sim.theory.intervals import interval
from sim.views.drawing.bidding import bids_and_values
from tests.helpers import CATS, FIXTURES
from tests.reference_rules import best_sealed_value

PAPER, SEEDS = scenarios.load("paper"), range(1, 101)


def each(work, *arguments):
    return list(get_reusable_executor().map(work, *arguments))


def spread(values, digits=3):
    found = interval(values)
    return f"{found.mean:.{digits}f} ± {(found.high - found.low) / 2:.{digits}f}"


def _errors(scenario):
    """By learner: how far a belief's mean is from the best rival bid that it met."""
    run = sim.run(scenario.vary(exploitability_samples=0))
    met = run.table("beliefs", 250).merge(run.sales)
    rival = met["runner_up_bid"].where(met["winner"] == met["bidder"], met["price"]).fillna(0)
    last = rival.groupby([met["bidder"], met["resource"]]).shift()
    error = met["mean"].clip(lower=0) - rival
    table = pd.DataFrame(
        {"size": error.abs(), "bias": error, "naive": (last - rival).abs()}
    ).dropna()
    return table.groupby(met["bidder"].map({b.name: b.learner for b in run.summary.bidders})).mean()


def prediction():
    for disclosure in "price", "all":
        for learners in "by_holdings", "gaussian", "by_holdings,gaussian":
            markets = [
                PAPER.vary(seed=s, rotation=s, disclosure=disclosure, learner=learners)
                for s in SEEDS
            ]
            for learner, own in pd.concat(each(_errors, markets)).groupby(level=0):
                yield disclosure, learners, learner, *(spread(own[column], 2) for column in own)


def _after_leaving(scenario, round):
    spec = scenario.resolve()
    gone = next(iter(sim.optimum(spec).allocation))
    bidders = [
        b.model_copy(update={"leaves": round}) if b.name == gone else b for b in spec.bidders
    ]
    summary = sim.run(scenarios.Scenario(**dict(spec) | {"bidders": bidders})).summary
    return summary.final_efficiency, summary.exploitability, summary.revenue


def leaving():
    """A bidder who wins in the optimum leaves in round 150 or, for comparison, in round 2."""
    for learner in "by_holdings", "gaussian", "settling":
        for round in 150, 2:
            markets = [PAPER.vary(seed=seed, learner=learner) for seed in SEEDS]
            found = np.transpose(each(_after_leaving, markets, [round] * len(markets)))
            yield learner, str(round), spread(found[0]), spread(found[1], 1), spread(found[2], 1)


def _on_file(path):
    cells = [path.stem]
    for learner in "by_holdings", "gaussian", "settling":
        summary = sim.run(scenarios.load(path).vary(learner=learner), threads=1).summary
        gain = "≥ " * (not summary.exploitability_exact) + f"{summary.exploitability:.3g}"
        least = "≥ " * (not summary.optimum_proven)
        cells.append(f"{least}{summary.final_efficiency:.2f}, {gain}, {summary.revenue:.4g}")
    return cells[0], str(len(summary.bidders)), f"{summary.optimal_welfare:.6g}", *cells[1:]


def cats():
    yield from each(_on_file, sorted(CATS.glob("*.txt"), reverse=True))


def _in_a_large_market(scenario):
    rounds = scenario.rounds
    keys = {"final_rounds": rounds // 6, "exploitability_samples": 2, "efficiency_target": 0.8}
    run = Analysis(play(scenario.vary(**keys)).record)
    outcomes = run.record.final("outcomes").groupby("bidder")["surplus"].mean()
    return {
        "efficiency": final_efficiency(run),
        "exploitability": exploitability(run),
        "surplus": outcomes.mean(),
        "lost a round": run.speed.welfare_lost / rounds,
        "reached 80%": run.speed.rounds_to_target is not None,
        "any loss": (outcomes < -1e-9).any(),
        "share at a loss": (outcomes < -1e-9).mean(),
    }


def large():
    """Only the five `arbitrary` files were used in tuning, and on another seed."""
    files = [scenarios.load(path).vary(rounds=3000) for path in sorted(CATS.glob("arbitrary*"))]
    sizes = {"bidders": 20, "resources": 60, "generator.size_mean": 6, "generator.value_mean": 30}
    drawn = PAPER.vary(rounds=1500, endowment=60, **sizes)
    cases = {
        "arbitrary-100": lambda seeds: [each.vary(seed=s) for each in files for s in seeds],
        "generated": lambda seeds: [drawn.vary(seed=seed) for seed in range(1, 7)],
        "regions-256": lambda seeds: [scenarios.load(CATS / "regions-256.txt").vary(rounds=900)],
    }
    for name, markets in cases.items():
        for learner, seeds in (
            ("by_commitment", (4, 5, 6)),
            ("by_holdings", (1,)),
            ("gaussian", (1,)),
        ):
            varied = [market.vary(learner=learner) for market in markets(seeds)]
            found = pd.DataFrame(each(_in_a_large_market, varied), dtype=float)
            means = (f"{column} {mean:.3g}" for column, mean in found.mean().items())
            yield name, learner, str(len(found)), *means, str(found["efficiency"].round(2).tolist())


def synergy():
    """Two lots under a second price, one worth x and both 3x; and unit demand, beside it."""
    long = {"rounds": 100_000, "final_rounds": 20_000, "exploitability_samples": 1}
    learner = "by_price:own_wins=true"
    base = scenarios.load(FIXTURES / "cases" / "synergy.toml").vary(learner=learner, **long)
    markets = [base, base.vary(bidders=3)]
    for market, prices in zip(markets, each(_mean_prices, markets), strict=True):
        yield f"synergy, {market.bidders[0].count} bidders", *prices
    yield "3 bidders, 2 lots", *_learned(scenarios.load("private").vary(learner=learner, **long))


def _mean_prices(scenario):
    prices = mean_prices(play(scenario.vary(exploitability_samples=0)).record)
    return [f"{price:.3f}" for price in prices.values()]


def _equilibrium_bids(made, spec):
    n, lots = len(spec.bidders), len(spec.resources)
    if lots == 1 and (reserve := spec.resources[0].reserve):
        shade = (made["value"] ** n - reserve**n) / (n * made["value"] ** (n - 1))
        return made["value"] - shade * (spec.auction == "first-price")
    if lots == 1:
        first, second = (bidder.redraw.high for bidder in spec.bidders)
        k = (1 / first**2 - 1 / second**2) * np.where(made["bidder"] == spec.bidders[0].name, 1, -1)
        return made["value"] / (1 + np.sqrt(1 - k * made["value"] ** 2))
    auction = made["resource"].map({each.name: k for k, each in enumerate(spec.resources, 1)})
    return made["value"] * (n - lots) / (n - auction + (spec.auction == "first-price"))


def _learned(scenario):
    run = sim.run(scenario, beliefs_every=0)
    made, summary = bids_and_values(run), run.summary
    errors = (made["bid"] - _equilibrium_bids(made, run.scenario)) ** 2
    distances = np.sqrt(errors.groupby(made["resource"]).mean())
    prices = [summary.revenue] if len(distances) == 1 else summary.prices.values()
    listed = (", ".join(f"{number:.3f}" for number in own) for own in (distances, prices))
    return *listed, f"{summary.final_efficiency:.3f}", f"{summary.exploitability:.4f}"


def private():
    base = scenarios.load("private").vary(
        rounds=100_000, final_rounds=20_000, exploitability_samples=1
    )
    pair = base.vary(bidders=2, units=1)
    weak, strong = pair.vary(endowment=2, prior={"mean": 0.275, "sd": 0.05}).resolve().bidders
    strong = strong.model_copy(update={"redraw": strong.redraw.model_copy(update={"high": 2.0})})
    markets = {
        "3 bidders, 2 lots": base,
        "the same, `price` disclosure": base.vary(disclosure="price"),
        "5 bidders, 4 lots": base.vary(bidders=5, units=4),
        "asymmetric pair": scenarios.Scenario(**dict(pair) | {"bidders": [weak, strong]}),
        "3 bidders, 2 lots, second price": base.vary(auction="second-price"),
    }
    cases = [(name, learner, 1) for name in markets for learner in ("by_price", "histogram")]
    cases += [("3 bidders, 2 lots", "by_price", seed) for seed in (2, 3, 4, 5)]
    for auction in "first-price", "second-price":
        markets[f"reserve 1/2, {auction}"] = pair.vary(reserve=0.5, auction=auction)
        cases.append((f"reserve 1/2, {auction}", "by_price", 1))
    varied = [markets[name].vary(learner=learner, seed=seed) for name, learner, seed in cases]
    for case, found in zip(cases, each(_learned, varied), strict=True):
        yield *map(str, case), *found


def _missed(seed, endowment):
    keys = {"generator.resources": 3, "generator.size_mean": 2, "generator.price_variance": 2}
    problem, priors = PAPER.vary(seed=seed, tick=1, endowment=endowment, **keys).problem()
    problem = replace(problem, auction="simultaneous")
    best = best_sealed_value(problem, priors)
    return best - Exact().solve(problem, priors).value()


def sealed():
    """The search for simultaneous bids against trying every set of bids, on three resources."""
    for endowment in 8, 12, 20:
        losses = np.array(each(_missed, range(1, 201), [endowment] * 200))
        yield str(endowment), f"{(losses > 1e-9).sum()} of 200", f"{losses.max():.3f}"


def bends():
    """The loss of `bends` over that of the paper's best grid, with a bootstrap over markets."""
    result = sim.compare(
        "tight", ["uniform", "vg1", "vg2", "bends"], ticks=[0.01], seeds=200, live=False
    )
    print(result.fixed[["solver", "value_error", "loss", "loss_low", "loss_bound", "seconds"]])
    losses = result.problems.pivot_table("loss", "seed", "solver")
    picks = np.random.default_rng(1).integers(len(losses), size=(2_000, len(losses)))
    for points in 6, 11, 16:
        own = losses[[f"{name}:{points}" for name in ("bends", "uniform", "vg1", "vg2")]].to_numpy()
        means = np.vstack([own.mean(axis=0), own[picks].mean(axis=1)])
        ratios = means[:, 0] / means[:, 1:].min(axis=1)
        yield (
            str(points),
            f"{ratios[0]:.2f}",
            "{:.2f} to {:.2f}".format(*np.quantile(ratios[1:], [0.025, 0.975])),
        )


STUDIES = {
    study.__name__: study
    for study in (prediction, leaving, cats, large, private, synergy, sealed, bends)
}

if __name__ == "__main__":
    if not sys.argv[1:] or not set(sys.argv[1:]) <= set(STUDIES):
        sys.exit(f"choose from: {' '.join(STUDIES)}")
    for name in sys.argv[1:]:
        for row in STUDIES[name]():
            print("| " + " | ".join(row) + " |", flush=True)
