"""What the public names of release 0.2 returned."""

import seqauction as sa

# As docs/architecture.md listed them at the release.
_OF_PLANNING = {"purse", "shape", "arrays", "moments", "sightings", "rows_for", "copy"}
_OF_BIDDERS = {"answer", "forecasts", "account", "current_plan", "switch_to"}
INTERNAL_MEMBERS = {*_OF_PLANNING, *_OF_BIDDERS, "take_tables", "record", "origin"}


def instances():
    """What the public names return, and instances, which have more attributes than classes do."""
    short = sa.load("transport").vary(rounds=2, tick=1, learner="by_holdings")
    scripted = sa.Market(short.vary(solver="split"))
    market = sa.Market(short)
    market.step()
    run = sa.run(short)
    problem, priors = short.problem()
    policy = sa.Exact().solve(problem, priors)
    by_price = sa.ByPrice([3], prices=[1, 4], weights=[[1, 1], [9, 1], [1, 9]])
    once = {"seeds": 1, "workers": 1}
    return {
        "market": market,
        "market.metrics": market.metrics,
        "planning bidder": market.bidders[0],
        "scripted bidder": scripted.bidders[0],
        "beliefs by holdings": market.bidders[0].beliefs,
        "beliefs by price": by_price,
        "histogram": sa.Histogram([1, 2], [1, 1]),
        "mixture": sa.Mixture([1], [sa.Gaussian(1, 1)]),
        "problem": problem,
        "problem.graph": problem.graph,
        "exact policy": policy,
        "grid policy": sa.Bends(6).solve(problem, priors),
        "policy by price": sa.Exact().solve(problem, priors | {"fuel": by_price}),
        "simultaneous policy": sa.Exact().solve(*short.vary(auction="simultaneous").problem()),
        "evaluate()": sa.evaluate(policy, priors),
        "run()": run,
        "run().summary": run.summary,
        "run().summary.bidders[0]": run.summary.bidders[0],
        "explain()": sa.explain(run, 1),
        "optimum()": sa.optimum(short),
        "vcg()": sa.vcg(short),
        "equilibrium()": sa.equilibrium(short),
        "sweep()": sa.sweep(short, **once),
        "compare()": sa.compare(short, ["uniform:3"], ticks=[1], seats=1, live=False, **once),
        "designs()": sa.designs(short, ["first-price"], **once),
        "reproduce()": sa.reproduce(1, workers=1),
    }
