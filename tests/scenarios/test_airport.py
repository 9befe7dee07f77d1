"""What the first market that a user meets says of itself."""

import seqauction as sa


def test_the_best_use_of_the_airport_is_as_its_file_tells():
    assert sa.optimum("airport").welfare == 65 + 55 + 80


def test_learning_can_be_seen():
    run = sa.run("airport")
    gains = run.exploitability.groupby("round")["gain"].mean()
    assert run.rounds["efficiency"][:10].mean() < 0.75 < 0.95 < run.summary.final_efficiency
    assert run.summary.exploitability < gains[1] / 4
    assert run.summary.settled_round < 60
    assert run.summary.equilibrium_efficiency == 1
    assert not run.summary.equilibrium_over_budget
