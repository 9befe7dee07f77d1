"""Each frozen result, as a function that works it out. Its name is that of its fixture."""

import json
from contextlib import chdir
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from typer.testing import CliRunner

import seqauction as sa
from sim.cli import app
from tests.releases.v0_2 import own
from tests.releases.v0_2.markets import MARKETS, UNIFORM, market

TABLES = ("rounds", "sales", "bids", "outcomes", "beliefs", "exploitability")
TABLES += ("values", "events", "resales", "ties", "bounds")


def tables(run):
    return {name: run.table(name) for name in TABLES} | {"summary": run.summary.to_dict()}


def played(scenario):
    run = sa.run(scenario)
    return tables(run) | {"explain": sa.explain(run, run.played - 3)}


def gains(scenario, rounds=4, draws=40, **effort):
    stepped = sa.Market(scenario.vary(exploitability_samples=0))
    for _ in range(rounds):
        stepped.step()
    return sa.exploitability(stepped, draws=draws, **effort)


# A market for each way in which exploitability is found, and for each way to fall back.
GAINS = {
    "search-by-states": partial(gains, MARKETS["by-holdings"]),
    "search-with-reserves": partial(gains, MARKETS["reserves"].vary(ties="first")),
    "search-against-script": partial(gains, market(third={"solver": own.steady})),
    "search-against-grids": partial(gains, MARKETS["grids"]),
    "search-with-curved-utility": partial(gains, MARKETS["curved-utility"]),
    "one-bundle-at-a-time": partial(gains, MARKETS["by-holdings"], limit=5),
    "every-bid-second-price": partial(gains, MARKETS["second-price"]),
    "every-bid-by-price": partial(gains, MARKETS["by-price-hidden"]),
    "every-bid-script-reads-prices": partial(gains, market(third={"solver": own.echo})),
    "few-bids-second-price": partial(gains, MARKETS["second-price"], limit=400),
    "simultaneous": partial(gains, MARKETS["simultaneous"]),
    "simultaneous-cut-short": partial(gains, MARKETS["simultaneous"], limit=10),
    "rehearsal-search-too-large": partial(gains, MARKETS["second-price"], limit=2),
    "rehearsal-redrawn": partial(gains, MARKETS["redrawn"]),
    "rehearsal-by-price": partial(gains, MARKETS["by-price"]),
    "rehearsal-events": partial(gains, MARKETS["events"]),
    "rehearsal-resale": partial(gains, MARKETS["resale"]),
    "rehearsal-script-draws": partial(gains, MARKETS["scripts"]),
    "rehearsal-simultaneous": partial(gains, MARKETS["scripts"].vary(auction="simultaneous")),
    "rehearsal-own-bidder": partial(gains, MARKETS["own-bidder"]),
    "rehearsal-own-rule": partial(gains, MARKETS["own-rule-derived"]),
    "staying-out": partial(gains, market(count=14, redraw=UNIFORM), rounds=0, draws=8),
}


def yardsticks(scenario, round=1):
    best = sa.optimum(scenario, round)
    return {
        "optimum": best,
        "clearing_prices": best.clearing_prices,
        "vcg": sa.vcg(scenario, round),
        "equilibrium": sa.equilibrium(scenario, round),
    }


def solved(scenario, solver):
    problem, priors = scenario.problem()
    policy = solver.solve(problem, priors)
    return {
        "values": policy.value_table(),
        "bids": policy.bid_table(),
        "bounds": policy.bounds(),
        "true_value": sa.evaluate(policy, priors).value(),
    }


def policies():
    solvers = [sa.Exact(), sa.Uniform(4), sa.VG1(4), sa.VG2(4), sa.Bends(4)]
    return {type(solver).__name__: solved(market(), solver) for solver in solvers}


SHORT = market(rounds=6, exploitability_samples=1)


def sweep(seeds=2, **options):
    vary = {"learner": ["by_holdings", ["gaussian", "histogram"]]}
    return sa.sweep(SHORT, seeds, vary, workers=1, **options)


def own_sweep(seeds=2, **options):
    """Its own scenario has a user's learner, and so does one of its settings."""
    base = market({"learner": own.RecentHigh()}, rounds=6, exploitability_samples=1)
    return sa.sweep(base, seeds, {"solver": ["exact", own.Wary()]}, workers=1, **options)


def own_learners_sweep(seeds=2, **options):
    vary = {"learner": [own.RecentHigh(2), own.EveryOtherRound()]}
    return sa.sweep(SHORT, seeds, vary, workers=1, **options)


def compare(**options):
    solvers = ["bends:4", "split"]
    return sa.compare(SHORT, solvers, ticks=[0.5], seeds=2, seats=2, workers=1, **options)


def own_baseline_compare(**options):
    """A job with a user's object is named by a fingerprint of the built-in ones beside it too."""
    solvers = ["exact", "uniform:3", "vg1:3", "vg2:3", "bends:3", "split", "random"]
    solvers += [own.Wary()]
    sizes = {"ticks": [0.5], "seeds": 1, "seats": 1, "workers": 1}
    return sa.compare(SHORT.vary(rounds=2), solvers, baseline=own.steady, **sizes, **options)


def designs(**options):
    names = ["first-price", "second-price", "simultaneous", "resale", "reserve", "reversed"]
    unnamed_learners = sa.load("transport").vary(rounds=6, tick=1)
    return sa.designs(unnamed_learners, names, seeds=2, workers=1, **options)


def reproduce(**options):
    return sa.reproduce(1, workers=1, **options)


STUDIES = {
    "sweep": sweep,
    "own-sweep": own_sweep,
    "own-learners-sweep": own_learners_sweep,
    "compare": compare,
    "own-baseline-compare": own_baseline_compare,
    "designs": designs,
    "reproduce": reproduce,
}

_SMALL = "transport --rounds 6 --tick 1 --learner by_holdings"
_STUDY = "--seeds 2 --workers 1 --out study"
_KEPT = f"run {_SMALL} --out kept"

# The last command of each is the one whose output counts.
COMMANDS = {
    "run": [_KEPT],
    "solve": ["solve paper --bidder b2 --solver vg1:6"],
    "optimum": ["optimum transport --vcg"],
    "equilibrium": ["equilibrium transport"],
    "sweep": [f"sweep {_SMALL} --vary disclosure=price,all {_STUDY}"],
    "compare": [f"compare {_SMALL} --solvers vg2,random --points 4 --ticks 1 --seats 1 {_STUDY}"],
    "designs": [f"designs {_SMALL} --designs first-price,second-price+reserve=2 {_STUDY}"],
    "reproduce": ["reproduce --experiments 1 --seed 2 --workers 1 --out study"],
    "report": [_KEPT, "report kept"],
    "explain": [_KEPT, "explain kept --round 4 --bidder relief"],
    "scenarios": ["scenarios"],
    "convert": ["convert tight --set bidders=2"],
    "export": [_KEPT, "export kept"],
}


def printed(lines):
    with TemporaryDirectory() as folder, chdir(folder):
        for line in lines:
            result = CliRunner().invoke(app, [*line.split(), "--json"], catch_exceptions=False)
            assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout.replace(f"{Path.cwd()}/", ""))


FIGURES = {
    **{f"markets/{name}": partial(played, scenario) for name, scenario in MARKETS.items()},
    **{f"exploitability/{name}": work for name, work in GAINS.items()},
    "theory/transport": partial(yardsticks, sa.load("transport")),
    "theory/tight": partial(yardsticks, sa.load("tight")),
    "theory/redrawn": partial(yardsticks, MARKETS["redrawn"], round=3),
    "theory/lots": partial(yardsticks, MARKETS["lots"]),
    "theory/policies": policies,
    **{f"studies/{name}": work for name, work in STUDIES.items()},
    **{f"commands/{name}": partial(printed, lines) for name, lines in COMMANDS.items()},
}
