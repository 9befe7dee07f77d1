"""A measure that is declared once reaches the summary, sweeps, designs and their listings."""

from dataclasses import dataclass, fields

import pytest

import sim
from sim.results import summary
from sim.results.measures import MEASURES, Measure
from tests.helpers import always, bidder, market

# Only one of the two resources is wanted, so the other is never sold.
HALF_SOLD = market("ab", bidder("only", {"a": 9}), rounds=4, exploitability_samples=0)
DEAR = market("a", bidder("only", {"a": 9}, solver=always(6)), rounds=4, exploitability_samples=0)


def unsold(run):
    return float(run.record.final("sales")["winner"].isna().mean())


@dataclass(frozen=True, repr=False)
class Extended(summary.Summary):
    unsold: float | None = None


@pytest.fixture
def declare(monkeypatch):
    released = list(MEASURES)

    def add_measures():
        monkeypatch.setattr(summary, "Summary", Extended)
        MEASURES.append(
            Measure("unsold", unsold, label="lots left", meaning="A share.", sweep_heading="left")
        )
        MEASURES.append(
            Measure("all_sold", lambda run: unsold(run) == 0, "share", design_heading="sold out")
        )

    yield add_measures
    MEASURES[:] = released


def test_it_reaches_the_summary_and_a_sweep(declare):
    declare()
    found = sim.run(HALF_SOLD).summary
    assert found.to_dict()["unsold"] == 0.5
    assert all(words in found._repr_html_() for words in ("lots left", "A share."))
    sweep = sim.sweep(HALF_SOLD, 2, workers=1)
    assert sweep.summary[["unsold", "all_sold"]].iloc[0].tolist() == [0.5, 0]
    assert sweep.summary["unsold_high"].isna().all()  # it did not vary
    assert sweep.summary["all_sold_high"].item() == pytest.approx(0.6576, abs=1e-4)  # Wilson's
    assert ">left</th>" in sweep._repr_html_()


def test_it_reaches_designs(declare):
    declare()
    study = sim.designs(DEAR, ["first-price", "reserve=7"], seeds=2, workers=1)
    row = study.summary.set_index(["design", "measure"]).loc["reserve=7", "sold out"]
    assert (row["mean"], row["difference"]) == (0, -1)
    assert ">sold out</th>" in study._repr_html_()
    assert sim.plots.designs(study).axes[-1].get_xlabel() == "change in sold out"


def test_runs_stored_before_it_have_none_and_still_report(declare, tmp_path):
    sim.sweep(HALF_SOLD, 1, out=tmp_path, workers=1)
    declare()
    assert ">left</th>" not in sim.report(tmp_path).read_text()  # it would be an empty column
    longer = sim.sweep(HALF_SOLD, 2, out=tmp_path, workers=1)
    assert longer.runs["unsold"].isna().tolist() == [True, False]
    assert longer.summary["unsold"].item() == 0.5


def test_names_are_distinct_and_each_labelled_measure_is_in_the_summary():
    assert len({measure.name for measure in MEASURES}) == len(MEASURES)
    labelled = {measure.name for measure in MEASURES if measure.label}
    assert labelled <= {field.name for field in fields(summary.Summary)}
