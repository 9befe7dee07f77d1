import numpy as np
import pytest

import seqauction as sa
from tests.helpers import CATS, assert_same_tables, bidder, cli, market, needs_cats

NAMES = ["truck", "fuel", "van"]
PROBLEM = sa.Problem(NAMES, [sa.Bundle(["truck", "fuel"], 20), sa.Bundle(["van"], 8)], 30)
TWO_WAYS = sa.Problem(NAMES, [sa.Bundle(["truck", "van"], 20), sa.Bundle(["fuel", "van"], 15)], 30)
PRIORS = dict.fromkeys(NAMES, sa.Gaussian(4, 1))
LEARNER = sa.ByCommitmentLearner(weight=0.5, yielding=0)


def after(problem, *rounds):
    """In each round, the best rival bids and the resources that the bidder won."""
    beliefs, memory = PRIORS, {}
    for number, (rivals, won) in enumerate(rounds, 1):
        auctions = {
            name: sa.Seen(bid=None, won=name in won, price=rival, rival=rival)
            for name, rival in zip(NAMES, rivals, strict=True)
        }
        seen = sa.Observation(number, auctions, None, 0.0, problem, PRIORS, 0.5, None)
        beliefs = LEARNER.refit(beliefs, seen, memory)
    return beliefs


def test_the_two_gaussians_worked_by_hand():
    watching, committed = ((4, 2, 4), ()), ((4, 9, 4), ("truck",))
    assert after(PROBLEM, watching).at("fuel", ["truck"]).mean == 3  # as from the sidelines
    both = after(PROBLEM, watching, committed, watching)
    assert (both["fuel"].mean, both.at("fuel", ["truck"]).mean) == (2.5, 6)
    # Losing the fuel leaves nothing at stake, so the van is then met on the sidelines.
    assert after(PROBLEM, ((4, 9, 6), ("truck",)))["van"].mean == 5


def test_states_that_were_never_visited_share_what_was_learned_with_something_at_stake():
    beliefs = after(TWO_WAYS, ((4, 4, 10), ("truck",)))
    assert beliefs.at("van", ["truck"]).mean == beliefs.at("van", ["fuel"]).mean == 7
    assert beliefs["van"].mean == 4


def test_no_plan_counts_on_a_lower_price_for_being_committed():
    cheap, dear, cheap_to_watch = ((4, 0, 4), ("truck",)), ((4, 8, 4), ()), ((4, 0, 4), ())
    assert after(PROBLEM, cheap, dear).at("fuel", ["truck"]).mean == 6
    assert after(PROBLEM, cheap, dear, *[cheap_to_watch] * 2).at("fuel", ["truck"]).mean == 2


@pytest.mark.parametrize("solver", ["exact", "bends:6"])
def test_it_plans_resumes_and_explains(solver, tmp_path):
    scenario = sa.load("tight").vary(learner="by_commitment", solver=solver, rounds=16)
    whole = sa.run(scenario)

    def stop(done, total):
        if done == 7:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sa.run(scenario, tmp_path, progress=stop)
    assert_same_tables(sa.run(scenario, tmp_path, resume=True), whole)
    explained = sa.explain(sa.open_run(tmp_path), 12, "b1").auctions.dropna(subset="bid")
    made = whole.bids.query("round == 12 and bidder == 'b1'")
    assert explained["bid"].tolist() == made["bid"].tolist() != []


def test_prices_fall_again_when_the_rival_leaves():
    rival = bidder("rival", {"ab": 14}, leaves=100)
    scenario = market(
        "ab", bidder("stays", {"ab": 18}), rival, rounds=2000, learner="by_commitment"
    )
    revenue = sa.run(scenario.vary(exploitability_samples=0)).rounds["revenue"]
    assert revenue[-50:].mean() < 0.3 * revenue[50:99].mean()


@needs_cats
def test_a_large_market_does_better_than_by_holdings():
    file = CATS / "arbitrary-100-100-0001.txt"
    scenario = sa.load(file).vary(exploitability_samples=0, learner="by_commitment")
    run = sa.run(scenario, bids_every=0, beliefs_every=0)
    assert np.mean(run.rounds["efficiency"][-50:]) > 0.65  # by_holdings has 0.54


def test_a_large_run_of_by_holdings_suggests_it():
    for resources, suggested in (50, True), (49, False):
        words = "run", "paper", "--learner", "by_holdings", "--set", f"resources={resources}"
        assert ("--learner by_commitment" in cli(*words, "--rounds", 1).stdout) == suggested
