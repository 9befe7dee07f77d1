"""A kind of study needs only its module, its view and its command. This file is all three."""

import json
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest
import typer
from typer.testing import CliRunner

import sim
from policies import InputError
from sim.cli import options
from sim.cli.groups import with_groups
from sim.cli.studies import conclude
from sim.results.origin import Recipe
from sim.studies.machinery.batches import conducting
from sim.studies.machinery.jobs import Job, Work
from sim.studies.machinery.opening import open_study
from sim.studies.machinery.study import StoredAs, Study
from sim.views.kinds.study import study_card, study_line
from sim.views.pages.page import Command, Page
from sim.views.text.listings import Listing
from tests.helpers import always, bidder, cli, cli_json, market

# One bidder who offers 6: a reserve up to that sells, and a higher one does not.
LONE = market("a", bidder("only", {"a": 9}, solver=always(6)), rounds=2)


@dataclass(frozen=True, eq=False, repr=False)
class Bisection(Study):
    stored = StoredAs("highest-reserve", files=["advice.txt"])
    _view = __name__

    trials: pd.DataFrame
    failures: pd.DataFrame


def sells(scenario):
    return bool(sim.run(scenario).sales["winner"].notna().all())


def bisect(base, *, out=None, workers=1, scheduler=None, progress=None):
    """The highest reserve below 16 that sells. Each batch depends on the one before."""
    low, high, trials, reused = 0, 16, [], 0
    with conducting(
        Bisection, base, out=out, workers=workers, scheduler=scheduler, progress=progress
    ) as batches:
        while high - low > 1:
            middle = (low + high) // 2
            job = Job({"reserve": middle}, Work("sells", sells), base.vary(reserve=middle))
            results = batches.run([job])
            sold = results.done[0].result
            low, high = (middle, high) if sold else (low, middle)
            trials.append({"reserve": middle, "sold": sold})
            reused += results.reused
        study = Bisection(
            trials=pd.DataFrame(trials),
            failures=results.failures,
            reused=reused,
            origin=batches.origin([base.seed], [base], Recipe()),
        )
        batches.save(study)
    return study


def finding(study):
    return f"The highest reserve that sells is {study.trials.query('sold')['reserve'].max()}."


def listings(study):
    return [Listing("Trials", ("reserve", "sold"), study.trials.astype(str).to_numpy().tolist())]


def line(study):
    return study_line(study, finding(study))


def card(study):
    return study_card(study, "Bisection", finding(study), listings(study))


def page(study):
    return Page("Bisection", finding(study), {}, listings(study), Command("bisect"))


def data(study):
    return {"trials": study.trials}


def files(study):
    return {"advice.txt": finding(study).encode()}


def command(scenario: options.Source, out: Path, *, flags: options.ScenarioFlags) -> None:
    conclude(bisect(flags.load(scenario), out=out), out, json=True)


def test_it_runs_and_shows_itself():
    study = bisect(LONE)
    assert study.trials["reserve"].tolist() == [8, 4, 6, 7]
    assert repr(study) == "<The highest reserve that sells is 6.>"
    assert "Its tables: .trials, .failures" in study._repr_html_()


def test_its_table_can_be_had_for_a_paper(tmp_path):
    study = bisect(LONE, out=tmp_path)
    assert study.to_frame().equals(study.trials.astype(str))
    assert "6 & True \\\\" in study.to_latex("trials")
    assert cli("report", tmp_path, "--format", "markdown").stdout == study.to_markdown()
    assert cli_json("report", tmp_path, "--format", "latex", "--table", 1) == {
        "tables": study.to_latex()
    }
    for choice in 0, 2, "prices":
        with pytest.raises(InputError, match=r"no table matches .* 1 'Trials'"):
            study.to_frame(choice)
    assert not (tmp_path / "report.html").exists()


def test_it_resumes_between_batches(tmp_path):
    def stop_after_two(done, total):
        if len(list(tmp_path.glob("jobs/*.json"))) == 2:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        bisect(LONE, out=tmp_path, progress=stop_after_two)
    with pytest.raises(InputError, match="no finished tables"):
        sim.report(tmp_path)
    resumed = bisect(LONE, out=tmp_path)
    assert resumed.reused == 2
    assert resumed.trials.equals(bisect(LONE).trials)


def test_it_reopens_and_reports_under_its_stored_name(tmp_path):
    study = bisect(LONE, out=tmp_path)
    assert (tmp_path / "highest-reserve.json").exists()
    assert open_study(tmp_path).trials.equals(study.trials)
    assert sim.report(study) == sim.report(tmp_path) == tmp_path / "report.html"
    assert "that sells is 6." in (tmp_path / "report.html").read_text()


def test_its_command_writes_its_files_and_spares_an_edited_one(tmp_path):
    app = typer.Typer()
    app.command()(with_groups(command))
    words = ["transport", str(tmp_path), "--rounds", "2", "--learner", "fixed"]
    printed = json.loads(CliRunner().invoke(app, words, catch_exceptions=False).stdout)
    assert (tmp_path / "advice.txt").read_text() == printed["finding"]
    assert "seqauction bisect transport --learner fixed" in sim.report(tmp_path).read_text()
    (tmp_path / "advice.txt").write_text("mine")
    with pytest.raises(InputError, match=r"would overwrite advice\.txt"):
        CliRunner().invoke(app, words, catch_exceptions=False)
