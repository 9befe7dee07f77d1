import pytest

import scenarios
import sim
from policies import Exact, InputError, Uniform
from sim import plots
from tests.helpers import bidder, market


def test_plots_draw_the_tables():
    run = sim.run(scenarios.load("transport").vary(rounds=30))
    assert (
        plots.efficiency(run).axes[0].lines[0].get_ydata().tolist()
        == run.rounds["efficiency"].tolist()
    )
    belief, dots = plots.prices(run, ["fuel"], "relief").axes[0].lines
    assert dots.get_ydata() == pytest.approx(
        run.sales.query("resource == 'fuel'")["price"], nan_ok=True
    )
    assert (
        belief.get_ydata().tolist()
        == run.beliefs.query("resource == 'fuel' and bidder == 'relief'")["mean"].tolist()
    )
    picture = plots.allocation(run).axes[0].images[0].get_array()
    assert ((picture == 1).all(axis=2).T.ravel() == run.sales["winner"].isna()).all()
    final = [bar.get_width() for bar in plots.utilities(run).axes[0].containers[1]]
    assert final == [each.surplus for each in run.summary.bidders]


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_policies_are_drawn_with_their_points_in_any_format(tmp_path, suffix, start):
    problem = scenarios.load("transport").problem()
    figure = plots.policies({"exact": Exact().solve(*problem), "grid": Uniform(4).solve(*problem)})
    assert list(figure.axes[0].lines[1].get_xdata()) == [0, 10, 20, 30]
    figure.savefig(tmp_path / f"figure.{suffix}")
    assert (tmp_path / f"figure.{suffix}").read_bytes().startswith(start)


def test_convergence_shows_gains_and_revenue_beside_the_equilibrium():
    run = sim.run(scenarios.load("transport").vary(rounds=40, learner="by_holdings"))
    efficiency, gains, revenue = plots.convergence(run).axes
    assert gains.lines[0].get_ydata()[-1] == run.table("exploitability", 40)["gain"].mean()
    assert [axes.lines[-1].get_ydata()[0] for axes in (efficiency, revenue)] == [1, 16]


def test_learning_curves_are_means_over_growing_blocks_and_over_runs():
    scenario = scenarios.load("transport").vary(rounds=36, learner="gaussian")
    runs = [sim.run(scenario.vary(tick=tick)) for tick in (0.5, 1)]
    _, gains, revenue = plots.learning_curves(runs).axes
    rounds, means = revenue.lines[0].get_data()
    assert (revenue.get_xscale(), rounds[0], *rounds[-3:]) == ("log", 1, 16, 24, 36)
    last = [run.table("rounds", 25)["revenue"].mean() for run in runs]
    assert means[-1] == pytest.approx(sum(last) / 2)
    assert revenue.lines[-1].get_ydata()[0] == 16
    last = [run.table("exploitability", 25)["gain"].mean() for run in runs]
    assert gains.lines[0].get_ydata()[-1] == pytest.approx(sum(last) / 2)
    with pytest.raises(InputError, match="of one length"):
        plots.learning_curves([runs[0], sim.run(scenario.vary(rounds=2))])


def test_bids_are_drawn_against_values_with_a_given_curve():
    run = sim.run(
        scenarios.load("private").vary(rounds=40, final_rounds=9, exploitability_samples=0)
    )
    first, second = plots.bids(run, {"lot 2": lambda value: value / 2}).axes
    made = run.table("bids", 32).query("resource == 'lot 1'").merge(run.values.query("bundle == 1"))
    assert first.collections[0].get_offsets().tolist() == made[["value", "bid"]].to_numpy().tolist()
    assert (len(first.lines), *second.lines[0].get_ydata() * 2) == (0, *second.lines[0].get_xdata())
    with pytest.raises(InputError, match="needs bidders with `redraw`"):
        plots.bids(sim.run(market("a", bidder("fixed", {"a": 5}))))
