"""Setting an attribute either has an effect, or is an error that says what to do."""

import pytest

import seqauction as sa

SHORT = sa.load("transport").vary(rounds=2, tick=1, exploitability_samples=0)


def first_bidder(**settings):
    return sa.Market(SHORT.vary(**settings)).bidders[0]


@pytest.mark.parametrize(
    ("make", "names", "advice"),
    [
        (first_bidder, "endowment bundles money_value money", "make a new Market"),
        (first_bidder, "holdings", "only auctions"),
        (lambda: first_bidder(solver="split"), "endowment solver learner", "BidderSpec"),
        (lambda: first_bidder(learner="by_history", disclosure="named"), "solver", "BidderSpec"),
        (lambda: sa.Market(SHORT), "rounds seed auction learner bidders threads", "new Market"),
        (lambda: sa.Exact().solve(*SHORT.problem()), "endowment beliefs", "solve again"),
        (lambda: sa.advise(SHORT), "budget tick", "advise again"),
        (lambda: sa.gym_env(SHORT), "rivals max_bid", "new environment"),
        (lambda: SHORT, "rounds", "vary"),
        (lambda: SHORT.bidders[0], "endowment", "changed copy"),
    ],
)
def test_a_setting_that_nothing_would_read_is_refused(make, names, advice):
    thing = make()
    for name in names.split():
        before = getattr(thing, name, None)
        with pytest.raises(AttributeError, match=f"'{name}'.*{advice}"):
            setattr(thing, name, 5)
        assert getattr(thing, name, None) == before
        assert (name in dir(thing)) == hasattr(thing, name)


def test_users_label_our_objects_and_set_what_they_like_on_their_own():
    class Thrifty(sa.Bidder):
        def plan(self):
            self.endowment = self.problem.endowment / 2

        def bid(self, turn):
            return min(self.endowment, turn.money)

    class Counted(sa.Market):
        def step(self):
            super().step()
            self.rounds = self.round

    market = Counted(SHORT.vary(solver=[Thrifty, "exact"]))
    market.step()
    market.agents.set("side", "buyer")
    assert (market.rounds, market.results().sales["price"][0]) == (1, 15)
    assert market.agents.get("side") == ["buyer"] * 3


def test_a_new_solver_plans_even_if_beliefs_stand_still():
    class Hopeless(sa.Solver):
        def solve(self, problem, beliefs):
            return sa.Exact().solve(problem, dict.fromkeys(beliefs, sa.Gaussian(99, 1)))

    market = sa.Market(SHORT.vary(learner="fixed"))
    market.step()
    assert market.metrics.revenue > 0
    market.agents.set("solver", Hopeless())
    market.step()
    assert market.metrics.revenue == 0
