import pytest

import scenarios
import sim
from policies import Exact, InputError, Uniform
from sim import plots
from sim.views.text.phrases import number, percent
from tests.helpers import bidder, market

NAMES = ["<script>alert(1)</script>", "$\\notmath$", "_under", "入札"]
AWKWARD = market(
    ["<img src=x onerror=alert(1)>", "$^$"],
    *(
        bidder(name, {("$^$",): 5 + i, ("<img src=x onerror=alert(1)>",): 3})
        for i, name in enumerate(NAMES)
    ),
    description="<b>mine</b>",
)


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


def test_only_the_optimum_reads_100_percent():
    assert [percent(x) for x in (0.99996, 1.0, None)] == ["99.9%", "100.0%", "–"]
    assert [number(x) for x in (123456.7, 0.00012345, -0.0)] == ["123,457", "0.0001234", "0"]


def test_a_report_replaces_only_a_report(tmp_path):
    sim.run(market("a", bidder("idle", {"a": 0}), rounds=1), tmp_path / "run", beliefs_every=0)
    assert sim.report(tmp_path / "run") == sim.report(tmp_path / "run")
    (tmp_path / "mine.html").write_text("mine")
    with pytest.raises(InputError, match="not a report"):
        sim.report(tmp_path / "run", tmp_path / "mine.html")


def test_a_large_market_makes_a_small_page(tmp_path):
    sim.run(scenarios.load("paper").vary(bidders=200, rounds=20), tmp_path)
    assert sim.report(tmp_path).stat().st_size < 1_000_000


def opened(page, folder):
    page.goto(sim.report(folder).as_uri())
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert widths
    assert all(widths)
    return page.inner_text("#finding")


def test_a_runs_page_shows_names_as_text(page, tmp_path):
    summary = sim.run(AWKWARD, tmp_path).summary
    assert f"reached {summary.final_efficiency:.1%}" in opened(page, tmp_path)
    assert set(NAMES) < set(page.locator("td").all_inner_texts())
    assert page.locator("script, b").count() == 0


def test_pages_of_studies_open_with_their_finding(page, tmp_path):
    short = scenarios.load("tight").vary(rounds=10)
    sweep = sim.sweep(short, 3, {"solver": ["random", "exact"]}, out=tmp_path / "sweep", workers=1)
    best = f"highest with solver=exact, at {sweep.summary['final_efficiency'].max():.1%}"
    assert best in opened(page, tmp_path / "sweep")
    sim.compare(short, ["exact", "uniform:3"], seeds=2, out=tmp_path / "compare", workers=1)
    assert "is exactly zero with exact" in opened(page, tmp_path / "compare")


def test_convergence_shows_gains_and_revenue_beside_the_equilibrium():
    run = sim.run(scenarios.load("transport").vary(rounds=40, learner="by_holdings"))
    efficiency, gains, revenue = plots.convergence(run).axes
    assert gains.lines[0].get_ydata()[-1] == run.table("exploitability", 40)["gain"].mean()
    assert [axes.lines[-1].get_ydata()[0] for axes in (efficiency, revenue)] == [1, 16]


def test_bids_are_drawn_against_values_with_a_given_curve():
    run = sim.run(
        scenarios.load("private").vary(rounds=40, final_rounds=9, exploitability_samples=0)
    )
    first, second = plots.bids(run, {"lot 2": lambda value: value / 2}).axes
    made = run.table("bids", 32).query("resource == 'lot 1'").merge(run.values.query("bundle == 1"))
    assert first.collections[0].get_offsets().tolist() == made[["value", "bid"]].to_numpy().tolist()
    assert (len(first.lines), *second.lines[0].get_ydata() * 2) == (0, *second.lines[0].get_xdata())
    with pytest.raises(InputError, match="needs bidders with `redraw`"):
        plots.bids(sim.run(AWKWARD))
