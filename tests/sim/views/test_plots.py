import inspect

import matplotlib
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

import scenarios
import sim
from policies import Exact, InputError, Uniform
from sim import plots
from sim.views.drawing.figures import Canvas
from tests.helpers import bidder, market


@pytest.fixture(scope="module")
def run():
    return sim.run(scenarios.load("transport").vary(rounds=40, learner="by_holdings"))


def texts(figure):
    (legend,) = figure.legends
    return [text.get_text() for text in (legend.get_title(), *legend.get_texts())]


def test_plots_draw_the_tables(run):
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
    written = (tmp_path / f"figure.{suffix}").read_bytes()
    assert written.startswith(start)
    assert (b"/FontFile2" in written) == (suffix == "pdf")  # which is TrueType
    assert b"/Type3" not in written
    assert matplotlib.rcParams["pdf.fonttype"] == 3


def test_a_page_of_a_longer_pdf_keeps_to_that_files_fonts(run, monkeypatch, tmp_path):
    """Its fonts are written on closing, and text that was set for another kind would be garbled."""
    kinds = []
    monkeypatch.setattr(
        Figure, "savefig", lambda *_, **__: kinds.append(matplotlib.rcParams["pdf.fonttype"])
    )
    with PdfPages(tmp_path / "pages.pdf") as pages:
        pages.savefig(plots.allocation(run))
    assert kinds == [3]


def test_convergence_shows_gains_and_revenue_beside_the_equilibrium(run):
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


def test_a_moving_mean_is_centred_begins_with_the_first_round_and_is_named(run):
    figure = plots.convergence(run, "revenue", smooth=5)
    rounds, means = figure.axes[0].lines[1].get_data()
    revenue = run.rounds["revenue"]
    assert list(rounds) == list(range(1, 39))
    assert means[:2] == pytest.approx([revenue[0], revenue[:3].mean()])
    assert means[2:] == pytest.approx(revenue.rolling(5, center=True).mean().dropna().to_numpy())
    assert "moving mean of up to 5 rounds" in texts(figure)
    assert "moving" not in "".join(texts(plots.efficiency(run, smooth=1)))
    with pytest.raises(InputError, match="smooth must be a whole number"):
        plots.efficiency(run, smooth=0)
    with pytest.raises(InputError, match="did you mean 'revenue'"):
        plots.convergence(run, "revenues")


def test_a_sweep_is_smoothed_and_says_so_and_has_no_panel_for_what_was_not_measured():
    short = scenarios.load("transport").vary(rounds=8, exploitability_samples=0)
    study = sim.sweep(short, 3, {"reserve": [0, 3]}, workers=1)
    figure = plots.convergence(study, smooth=3)
    assert [axes.get_title("left") for axes in figure.axes] == ["Efficiency", "Revenue"]
    revenue = study.curves.query("measure == 'revenue' and reserve == 3")["mean"]
    assert figure.axes[1].lines[1].get_ydata()[1:] == pytest.approx(
        revenue.rolling(3).mean().dropna().to_numpy()
    )
    note, *labels = texts(figure)
    assert "3 seeds" in note
    assert "averaged over up to 3 rounds" in note
    assert labels[:2] == ["reserve: 0", "reserve: 3"]


def test_other_empty_panels_are_left_out():
    alone = market("ab", bidder("only", {"a": 5}), rounds=2)
    assert len(plots.utilities(sim.run(alone)).axes) == 1
    figure = plots.policies({"exact": Exact().solve(*alone.problem())}, stage="b")
    assert len(figure.axes) == 1
    assert texts(figure)[0].startswith("No bid is made for b")


def test_every_plot_takes_axes():
    for name in plots.__all__:
        assert "ax" in inspect.signature(getattr(plots, name)).parameters, name


def test_plots_are_drawn_on_a_users_axes(run):
    figure = Figure()
    grid = figure.subplots(2, 2)
    assert plots.convergence(run, ax=grid) is figure
    assert [axes.get_title("left") for axes in grid.flat][1:] == ["Exploitability", "Revenue", ""]

    plots.utilities(run, ax=[None, grid[1, 1]])
    assert grid[1, 1].get_xlabel().startswith("stranded spending")
    assert grid[1, 1].get_yticklabels()[0].get_text() == "haulier"
    assert grid[1, 1].get_legend().get_texts()[0].get_text() == "first 20 rounds"
    assert (len(figure.axes), figure.legends) == (4, [])

    for ax, cause in (grid[0, 0], "has 2 panels"), ([None] * 2, "every panel"), (figure, "takes"):
        with pytest.raises(InputError, match=cause):
            plots.utilities(run, ax=ax)


def test_a_long_legend_takes_no_room_from_the_panel():
    heights = []
    for count in 2, 14:
        canvas = Canvas()
        (line,) = canvas.panels[0].plot([0, 1])
        figure = canvas.finish({f"{'long ' * 12}{index}": line for index in range(count)})
        figure.draw_without_rendering()
        heights.append(figure.axes[0].bbox.height)
    assert heights[1] == pytest.approx(heights[0], rel=0.05)
