"""Runs the worked examples at a small size."""

import pytest

from docs.examples import collusion, q_learner


def test_the_q_learner_learns_and_nobody_beats_the_best_response():
    row = q_learner.main(seeds=1, episodes=1_500, scenario="transport").iloc[0]
    assert row["Q-learner"] > row["best response"] / 2 > 0
    assert row.max() == pytest.approx(row["best response"])


def test_two_q_learners_are_scored_as_the_one_shot_game_says():
    """They need a hundred times as many rounds to settle, so this checks only the accounts."""
    table = collusion.main(seeds=1, rounds=1_000)
    assert table["auction"].tolist() == ["first-price", "second-price"]
    for row in table.itertuples():

        def payoff(own, rival, auction=row.auction):
            chance = 0.5 if own == rival else float(own > rival)
            return chance * (1 - (own if auction == "first-price" else rival))

        gains = [
            max(payoff(bid, rival) for bid in [*collusion.BIDS, 1]) - payoff(own, rival)
            for own, rival in (row.bids, row.bids[::-1])
        ]
        assert row.exploitability == pytest.approx(sum(gains) / 2)
    first, second = table["price"]
    assert first > 0.5 > second  # as yet they try all bids, and pay the higher or the lower
