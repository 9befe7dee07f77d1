"""Where the equilibrium with known values cannot be relied on, it says so."""

import functools
import itertools

import numpy as np
import pytest

import seqauction as sa
from tests.helpers import FIXTURES, bidder, cli, cli_json, market
from tests.reference import worth

CASES = FIXTURES / "cases"
MOST_VALUE = 8


def random_market(seed, count=3):
    rng = np.random.default_rng(seed)

    def wants():
        sizes = rng.integers(1, 3, rng.integers(1, 4))
        bundles = ["".join(rng.choice(list("xyz"), size, replace=False)) for size in sizes]
        return {bundle: int(rng.integers(1, MOST_VALUE + 1)) for bundle in bundles}

    bidders = [bidder(f"b{k}", wants(), int(rng.integers(3, 12))) for k in range(count)]
    return market("xyz", *bidders, tick=1)


def prices_with_budgets(scenario):
    """By the same rule of the lowest price, over raw holdings and every amount of money left."""
    bidders, resources = scenario.bidders, [each.name for each in scenario.resources]
    seats = range(len(bidders))

    @functools.cache
    def play(stage, held, left):
        if stage == len(resources):
            return [worth(bidders[k].bundles, held[k]) + left[k] for k in seats], ()

        def after(winner, price):
            holdings = tuple(
                held[k] | {resources[stage]} if k == winner else held[k] for k in seats
            )
            money = tuple(left[k] - price * (k == winner) for k in seats)
            utilities, prices = play(stage + 1, holdings, money)
            return utilities, (price, *prices)

        for price in range(MOST_VALUE + 1):
            able = [k for k in seats if left[k] >= price]
            u = {winner: after(winner, price)[0] for winner in able}
            willing = [j for j in able if any(u[j][j] >= u[w][j] for w in able if w != j)]
            for i in able:
                outbid = any(u[k][k] > u[i][k] for k in able if left[k] > price)
                setters = [j for j in (willing if price else able) if j != i]
                if not outbid and any(u[i][i] >= u[j][i] for j in setters):
                    return after(i, price)
        return after(0, 0)

    return list(play(0, (frozenset(),) * len(seats), tuple(b.endowment for b in bidders))[1])


def test_where_no_budget_may_bind_the_game_with_budgets_has_the_same_prices():
    cleared = caught_off_the_path = 0
    # In the last of these, a budget binds only after its bidder has bought what it cannot use.
    for seed, count in [*((seed, 3) for seed in range(150)), (592, 4)]:
        scenario = random_market(seed, count)
        found = sa.equilibrium(scenario)
        same = prices_with_budgets(scenario) == list(found.prices.values())
        assert same or found.budgets_may_bind, seed
        cleared += not found.budgets_may_bind
        caught_off_the_path += not same and not found.over_budget
    assert cleared > 30
    assert caught_off_the_path > 3


def test_a_budget_that_binds_only_off_the_path_is_the_first_thing_said():
    case = CASES / "budgets-off-the-path.toml"
    found = cli_json("equilibrium", case)
    assert (found["revenue"], found["over_budget"], found["budgets_may_bind"]) == (90, [], True)
    assert cli("equilibrium", case).stdout.startswith("A budget could bind")
    ample = cli_json("equilibrium", case, "--endowment", 91)
    assert (ample["revenue"], ample["budgets_may_bind"]) == (90, False)


@pytest.mark.parametrize(("endowment", "label"), [(5, " and no budgets"), (91, "")])
def test_its_line_in_a_plot_is_labelled(endowment, label):
    short = sa.load(CASES / "budgets-off-the-path.toml").vary(rounds=3, endowment=endowment)
    run = sa.run(short)
    figures = [sa.plots.convergence(each) for each in (run, sa.sweep(short, 1, workers=1))]
    for figure in *figures, sa.plots.learning_curves(run):
        texts = [" ".join(text.get_text().split()) for text in figure.legends[0].get_texts()]
        assert f"equilibrium with known values{label}" in texts


@pytest.mark.parametrize("count", [2, 3])
def test_a_tie_decided_it_just_where_another_listing_gives_another_outcome(count):
    decided = []
    for seed in range(30):
        scenario = random_market(seed, count)
        outcomes = set()
        for listed in itertools.permutations(scenario.bidders):
            found = sa.equilibrium(market("xyz", *listed, tick=1))
            values = [worth(b.bundles, found.allocation.get(b.name, ())) for b in scenario.bidders]
            outcomes.add((*values, *found.prices.values()))
        decided.append(len(outcomes) > 1)
        assert sa.equilibrium(scenario).tie_decided == decided[-1], seed
    assert 1 < sum(decided) < 27


def test_the_command_says_when_the_order_of_listing_chose():
    assert cli_json("equilibrium", CASES / "listing-order.toml")["tie_decided"]
    assert "bidders are listed chose it" in cli("equilibrium", CASES / "listing-order.toml").stdout
    assert not cli_json("equilibrium", CASES / "waiting-pays.toml")["tie_decided"]
    twins = market("x", bidder("twin", {"x": 5}, count=7), bidder("low", {"x": 2}))
    assert sa.equilibrium(twins).tie_decided
