"""The work that the release left in folders, and the objects whose fingerprints it took."""

import seqauction as sa
from tests.releases import names
from tests.releases.v0_2 import own
from tests.releases.v0_2.markets import market

STOPPED_AFTER = 5  # rounds
STOPPED_RUNS = ("by-holdings", "by-price", "resale-second-price", "events")
STOPPED_RUNS += ("own-learner", "own-script", "own-everything")

JOBS_DONE = 3  # of the four in each stopped sweep
STOPPED_SWEEPS = ("sweep", "own-learners-sweep")
FINISHED_STUDIES = ("compare", "designs", "reproduce", "own-sweep", "own-baseline-compare")


def holding(thing):
    """A market of one round, whose only Python object is a script that holds `thing`."""
    return market(third={"solver": own.holding(thing)}, rounds=1, exploitability_samples=0)


def held():
    """What a user's code may name or hold. Its fingerprint then depends on where these live."""
    public = names.public()
    kinds = sa.Learner, sa.Solver, sa.AuctionRule
    classes = [each for each in public.values() if isinstance(each, type) and each not in kinds]
    instances = [
        *(kind(5) for kind in (sa.Uniform, sa.VG1, sa.VG2, sa.Bends)),
        *(kind() for kind in classes if issubclass(kind, (sa.Learner, sa.Exact, sa.AuctionRule))),
        sa.Gaussian(2, 1),
        sa.Mixture([1], [sa.Gaussian(2, 1)]),
        sa.Histogram([1, 2], [1, 3]),
        sa.Bundle(["a"], 2),
        sa.Event("permit", 0.5, "a"),
        sa.PowerUtility(0.5),
        sa.ExponentialUtility(0.1),
    ]
    users = [own.RecentHigh(), own.EveryOtherRound(), own.Follower, own.Wary(), own.Thrifty()]
    users += [own.EntryFee(), own.HalfPrice(), own.by_name, own.steady]
    return {
        **public,
        **{f"{type(each).__name__}()": each for each in instances},
        **{f"own {getattr(each, '__name__', type(each).__name__)}": each for each in users},
        **{f"import {name}": module for name, module in names.MODULES.items()},
    }
