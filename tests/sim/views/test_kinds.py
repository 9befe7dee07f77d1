"""How objects show themselves, as text and as HTML."""

import shutil
import subprocess
import sys
from dataclasses import dataclass, replace

import pytest

import scenarios
import sim
from policies import Exact, Policy, Uniform
from policies.display import view_of
from scenarios.schema.stand_ins import describe
from sim.jobs import progress
from sim.reuse.fingerprints import fingerprint
from sim.views.text.numbers import percent
from sim.views.text.phrases import gain
from tests.helpers import bidder, market

MARKUP = "<img src=x onerror=alert(1)>"
AWKWARD = market(
    [MARKUP, "b"],
    bidder(MARKUP, {(MARKUP,): 9, "b": 4}),
    bidder("$x$", {(MARKUP, "b"): 8}),
    description=MARKUP,
    rounds=6,
)


@pytest.fixture(scope="module")
def things():
    run, stepped = sim.run(AWKWARD), sim.Market(AWKWARD)
    stepped.step()
    designs = {MARKUP: {}, "second": {"auction": "second-price"}}
    return {
        "scenario": AWKWARD,
        "resolved": scenarios.load("paper").resolve(),
        "generated": scenarios.load("paper").vary(bidders=10_000),
        "counted": scenarios.load("private").vary(bidders=10_000),
        "problem": AWKWARD.problem()[0],
        "policy": Exact().solve(*AWKWARD.problem()),
        "grid": Uniform(4).solve(*AWKWARD.problem()),
        "sealed": Exact().solve(*AWKWARD.vary(auction="simultaneous").problem()),
        "new market": sim.Market(AWKWARD),
        "market": stepped,
        "empty run": sim.Market(AWKWARD).results(),
        "run": run,
        "summary": run.summary,
        "explanation": sim.explain(run, 2),
        "equilibrium": sim.equilibrium(AWKWARD),
        "vcg": sim.vcg(AWKWARD),
        "sweep": sim.sweep(AWKWARD, 2, {"tick": [0.5, 1]}, workers=1),
        "comparison": sim.compare(AWKWARD, ["uniform:3"], ticks=[1], seeds=2, workers=1),
        "designs": sim.designs(AWKWARD.vary(learner="settling"), designs, seeds=2, workers=1),
        "reproduction": sim.reproduce(1, workers=1),
    }


def test_each_has_a_short_text_and_a_safe_card(things):
    for name, thing in things.items():
        text, html = repr(thing), thing._repr_html_()
        assert text == str(thing), name
        assert len(text) < 300, name
        assert " at 0x" not in text, name
        assert "<table" in html, html
        assert "<img" not in html, name
        assert "color:" not in html, name


@pytest.mark.parametrize("name", ["run", "summary", "sweep", "designs"])
def test_headlines_give_exploitability_and_own_up_to_the_schedule(things, name):
    for form in repr(things[name]), things[name]._repr_html_():
        assert all(word in form for word in ("efficiency", "exploitability", "schedule"))


def test_a_runs_headline_has_the_summarys_figures():
    run = sim.run(scenarios.load("tight").vary(rounds=20, learner="gaussian"))
    summary = run.summary
    gained = gain(summary.exploitability, summary.exploitability_exact)
    figures = f"{percent(summary.final_efficiency)} and exploitability {gained}"
    assert repr(run).endswith(f"{figures}>")
    assert figures in run._repr_html_()


def test_every_table_has_distinct_headings_and_every_study_explains_its_terms(things):
    for name in "run", "sweep", "comparison", "designs", "reproduction":
        listings = view_of(things[name]).listings(things[name])
        assert all(len(set(each.headings)) == len(each.headings) for each in listings), name
        assert listings[0].meanings or listings[0].remarks, name


def test_a_long_comparison_leads_with_the_solvers_worth_their_time(things):
    solvers = ["exact", *"abcdefg"]
    fixed = (
        things["comparison"]
        .fixed.iloc[[0] * len(solvers)]
        .assign(solver=solvers, seconds=[8, 1, 2, 3, 4, 5, 6, 9], loss=[0, 5, 6, 4, 4, 7, 1, 0])
    )
    comparison = replace(things["comparison"], fixed=fixed)
    assert comparison.to_frame()["solver"].tolist() == ["exact", "g", "f", "a"]
    assert comparison.to_frame("every solver")["solver"].tolist() == ["exact", *"gfcdabe"]
    assert "Every solver" not in comparison._repr_html_()


def test_a_page_leaves_out_what_is_empty():
    run = sim.run(AWKWARD.vary(reserve=19, exploitability_samples=0))
    page = view_of(run).page(run)
    assert list(page.figures) == ["Round by round", "Who won what"]
    assert len(page.figures["Round by round"].axes) == 2
    assert "Exploitability" not in [tile.label for tile in page.tiles]
    assert "gain" not in page.listings[1].headings


def test_cards_stay_small_for_many_bidders():
    crowd = scenarios.load("paper").vary(bidders=300, rounds=1, solver="split").resolve()
    for thing in crowd, sim.run(crowd):
        assert "The first 12 of 300 rows" in thing._repr_html_()
        assert len(thing._repr_html_()) < 25_000


def test_showing_never_raises(tmp_path):
    class Broken(Policy):
        def __init__(self):
            pass

        bid_at = value_at = None

    run = sim.run(AWKWARD, tmp_path / "run")
    shutil.rmtree(tmp_path / "run")
    assert (repr(Broken()), repr(run)[:16]) == ("<Broken>", "<Run of 6 rounds")
    assert "cannot be shown" in Broken()._repr_html_()
    assert "no longer holds this run" in run._repr_html_()


@dataclass
class Holder:
    held: object


def test_showing_leaves_a_users_object_as_it_was():
    problem, _ = AWKWARD.problem()
    before = fingerprint(Holder(problem))
    repr(problem), problem._repr_html_()
    assert fingerprint(Holder(problem)) == before
    plain, named = Holder(AWKWARD), Holder(AWKWARD.named("mine.toml"))
    assert (plain, describe(plain), fingerprint(plain)) == (
        named,
        describe(named),
        fingerprint(named),
    )


def test_a_script_gets_a_bar_only_if_it_asks(capsys, monkeypatch):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    sim.run(AWKWARD)
    assert capsys.readouterr() == ("", "")
    sim.run(AWKWARD, progress=True)
    assert "6 of 6 rounds" in capsys.readouterr().err


def test_showing_a_problem_needs_no_heavy_library():
    program = (
        "import sys; from policies import Bundle, Problem\n"
        "problem = Problem(['a'], [Bundle(['a'], 2)], 3); repr(problem); problem._repr_html_()\n"
        "assert not {'mesa', 'pandas', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
