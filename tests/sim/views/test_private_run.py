"""The report of a run with redrawn values."""

import dataclasses

import numpy as np
import pytest

import scenarios
import sim
from sim.views.kinds import private_run
from sim.views.kinds import run as run_view
from tests.sim.theory.private_values.markets import market, uniform

SHORT = {"rounds": 8, "final_rounds": 4, "exploitability_samples": 0, "solver": "random"}


@pytest.fixture(scope="module")
def found():
    return sim.private_equilibrium("private")


@pytest.fixture(scope="module")
def run():
    return sim.run(scenarios.load("private").vary(**SHORT))


def test_it_leads_with_the_curves_and_the_prices(monkeypatch, found, run):
    monkeypatch.setattr(private_run, "private_equilibrium", lambda _: found)
    page = run_view.page(run)
    caption, figure = next(iter(page.figures.items()))
    assert caption == "Bids against values"
    for axes, share in zip(figure.axes, [1 / 3, 1 / 2], strict=True):
        values, bids = axes.lines[0].get_data()
        assert np.allclose(bids, share * values, atol=0.001)
    name, own, theirs = page.listings[0].rows[0]
    assert name == "price of lot 1"
    assert float(own) == pytest.approx(run.summary.prices["lot 1"], abs=1e-3)
    assert float(theirs) == pytest.approx(0.25, abs=1e-3)


def test_bids_that_have_not_converged_are_not_drawn(monkeypatch, found, run):
    failed = dataclasses.replace(found, converged=False)
    monkeypatch.setattr(private_run, "private_equilibrium", lambda _: failed)
    lead = private_run.lead(run)
    assert "did not converge" in lead.notes[0]
    assert not lead.figures["Bids against values"].axes[0].lines
    assert not lead.listings


@pytest.mark.parametrize(
    ("scenario", "reason"),
    [
        (market([(2, uniform())], 1, "simultaneous"), "before any is opened"),
        (market([(3, uniform()), (2, uniform(0, 2))], 4), "too long for a report"),
    ],
)
def test_it_says_why_it_has_no_equilibrium(scenario, reason):
    lead = private_run.lead(sim.run(scenario.vary(**SHORT)))
    assert reason in lead.notes[0]
    assert list(lead.figures) == ["Bids against values"]
