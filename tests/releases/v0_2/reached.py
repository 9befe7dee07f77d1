"""What a user's code may reach through our public names, beyond what `folders.held` lists.

Run as a module on the release, like `make`, it writes their fixture.
"""

import seqauction as sa
from tests.releases import making
from tests.releases.v0_2.markets import market
from tests.releases.v0_2.release import RELEASE


def through_the_one_import(turn):
    return sa.Gaussian(2, 1).mean if sa.plots.bids else sa.PASS


def lasting():
    """These keep their fingerprints from one release to the next."""
    short = sa.load("transport").vary(rounds=2, tick=1)
    run = sa.run(short)
    study = {"seeds": 1, "workers": 1}
    results = [
        run,
        run.summary,
        run.summary.bidders[0],
        sa.explain(run, 1),
        sa.optimum(short),
        sa.vcg(short),
        sa.equilibrium(short),
        sa.sweep(short, **study),
    ]
    events = [sa.Event("permit", 0.5, "a")]
    return {
        "sa.Gaussian": through_the_one_import,
        "a bundled scenario": short,
        "a resolved scenario": short.resolve(),
        "a generator": sa.load("paper"),
        "redrawn values": sa.load("private"),
        "lists in turn": market().vary(solver="exact,uniform:6,split", learner="fixed,gaussian"),
        "a rule": market().vary(auction=sa.SecondPrice(), money_value="power:exponent=0.5"),
        "a name from a file": market().vary(solver={"python": "mine"}),
        "events": sa.BidderSpec(name="x", endowment=1, events=events, additive={"a": 1}),
        "yardsticks": [short.vary(solver=name).bidders[0].solver for name in ("split", "random")],
        **{f"the class {type(each).__name__}": type(each) for each in results},
    }


def internal():
    """These show their insides to a fingerprint."""
    problem, priors = sa.load("transport").vary(tick=1).problem()
    learned = sa.Market(sa.load("transport").vary(tick=1, learner="by_holdings"))
    learned.step()
    return {
        "a problem": problem,
        "an exact policy": sa.Exact().solve(problem, priors),
        "a grid policy": sa.Uniform(5).solve(problem, priors),
        "beliefs by holdings": next(iter(learned.agents)).beliefs,
        "a method": sa.Uniform(5).solve,
    }


if __name__ == "__main__":
    making.require_released_code()
    making.require_unwritten(RELEASE.folder / "reached.json")
    held = lasting() | internal()
    RELEASE.write("reached", {name: making.fingerprint_stored_for(h) for name, h in held.items()})
