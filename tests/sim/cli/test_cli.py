import json
import os
import pty
import subprocess
import sys
from contextlib import nullcontext, suppress

import pytest

import sim
from tests.helpers import COMMAND, FIXTURES, ROOT, cli, cli_json, started

CASES = FIXTURES / "cases"


def test_run_prints_json_alone_and_writes_a_folder(tmp_path):
    command = [
        *COMMAND,
        "run",
        "paper",
        "--rounds",
        "20",
        "--seed",
        "3",
        "--json",
        "--out",
        tmp_path,
    ]
    result = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT)
    data, run = json.loads(result.stdout), sim.open_run(tmp_path)
    assert data["final_efficiency"] == run.rounds["efficiency"][10:].mean()
    assert data["optimal_welfare"] == cli_json("optimum", "paper", "--seed", 3)["welfare"]
    assert "tick 0.25" in result.stderr


def test_the_summary_tells_the_story():
    words = " ".join(cli("run", "transport").stdout.split())
    assert "reached 100.0% of the best possible welfare" in words
    assert "Bidders (exact, settling)" in words
    assert "haulier driver, fuel, truck driver, fuel, truck" in words
    assert "did not settle" in cli("run", "paper", "--learner", "gaussian").stdout


def test_solve():
    exact = cli_json("solve", CASES / "two-peaks.toml")
    assert (exact["value"], exact["bid"], exact["error_bound"]) == (
        pytest.approx(7.316276074),
        2.5,
        0,
    )
    assert cli_json("solve", CASES / "bound.toml", "--solver", "uniform:2")["error_bound"] > 73.1
    late = cli_json("solve", "transport", "--bidder", "surveyor")
    assert (late["bid"], late["first_useful_resource"]) == (None, "helicopter")
    assert "passes on" in cli("solve", "transport", "--prior", "99,1").stdout


def test_optimum():
    best = cli_json("optimum", "transport")
    assert (best["welfare"], best["proven"], list(best["allocation"])) == (
        28,
        True,
        ["haulier", "surveyor"],
    )
    assert "28, proven" in cli("optimum", "transport").stdout


def test_copy_convert_explain_and_export(tmp_path):
    assert " ".join(cli_json("scenarios")["scenarios"]) == "airport paper private tight transport"
    assert cli("scenarios", "transport", "--out", tmp_path / "mine.toml").exit_code == 0
    assert cli("scenarios", "paper", "--out", tmp_path / "mine.toml").exit_code == 2
    (tmp_path / "bids.csv").write_text("bidder,bundle,value\n[red]x,a+b,10\ny,b,4\n")
    assert (
        cli(
            "convert", tmp_path / "bids.csv", "--tick", 0.5, "--out", tmp_path / "bids.toml"
        ).exit_code
        == 0
    )
    from_csv = cli_json("run", tmp_path / "bids.csv", "--tick", 0.5, "--out", tmp_path / "run")
    assert from_csv == cli_json("run", tmp_path / "bids.toml")
    assert "Why [red]x bid so" in cli("explain", tmp_path / "run", "--round", 2).stdout
    assert len(cli_json("explain", tmp_path / "run", "--bidder", "y")["auctions"]) == 2
    assert len(cli_json("export", tmp_path / "run")["files"]) == 6


def test_compare_answers_in_words(tmp_path):
    options = ("--solvers", "vg1:3,split", "--seeds", 2, "--rounds", 10, "--workers", 1)
    result = cli("compare", *options, "--out", tmp_path)
    assert result.stdout.startswith("Against the priors, each approximation is proven to cost")
    assert "cannot be told from zero" in result.stdout
    assert (tmp_path / "loss-against-time.png").is_file()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run missing.toml", "missing.toml: no such file"),
        ("run papr", "did you mean 'paper'"),
        ("run .", "cannot be read"),
        ("run paper --rounds 0", "rounds: must be greater than or equal to 1"),
        ("run paper --seed -1", "seed: must be"),
        ("run paper --solver uniform:x", "cannot read solver"),
        ("run paper --learner gauss", "did you mean 'gaussian'"),
        ("run paper --prior 4", "MEAN,SD"),
        ("run paper --set ties", "KEY=VALUE"),
        ("run paper --resume", "--out"),
        ("run paper --tick 1e-9", "paper: bidder 'b0': 30,000,000,001 money levels"),
        ("solve paper --bidder b9", "unknown bidder 'b9'"),
        ("solve paper --solver split", "makes no plan"),
        ("compare --points x", "cannot read solver"),
        ("report nowhere", "no such folder"),
        ("report . --table 1", "--table needs --format"),
        ("report . --format latex --out a.tex", "add > a.tex"),
        ("explain .", "holds no run.json"),
        ("serve missing.toml", "no such file"),
    ],
)
def test_bad_input_exits_2_with_its_cause(words, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = cli(*words.split())
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("module", "words", "extra"),
    [
        ("solara", "serve", "viz"),
        ("distributed", "sweep paper --seeds 1 --out x --scheduler tcp://127.0.0.1:1", "cluster"),
    ],
)
def test_a_missing_extra_gets_its_install_command(module, words, extra, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setitem(sys.modules, module, None)
    result = cli(*words.split())
    assert (result.exit_code, f"pip install '.[{extra}]'" in result.stderr) == (2, True)


def test_help_imports_neither_mesa_nor_numba():
    command = [sys.executable, "-X", "importtime", "-m", "sim", "run", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT)
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"mesa", "numba", "numpy", "pandas"}


def test_two_start_on_an_empty_cache_and_the_next_compiles_nothing(tmp_path):
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}}
    words = (*COMMAND, "solve", "paper")
    with started(*words, **options) as first, started(*words, **options) as second:
        notices = first.communicate()[1] + second.communicate()[1]
    assert (first.returncode, second.returncode, "Compiling" in notices) == (0, 0, True)
    with started(*words, **options) as third:
        assert third.communicate()[1] == ""


def test_a_terminal_gets_a_progress_bar():
    reader, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    shown = b""
    with started(*COMMAND, "run", "transport", stderr=terminal, env=environment):
        os.close(terminal)
        with suppress(OSError):  # how Linux ends a terminal's output
            while chunk := os.read(reader, 4096):
                shown += chunk
    os.close(reader)
    assert b"300/300 rounds" in shown
    assert b"starting" in shown


def test_a_run_gives_its_description_first_and_owns_up_to_a_schedule():
    scheduled, learned = (
        cli("run", "transport", "--rounds", 20, "--learner", learner).stdout.splitlines()
        for learner in ("settling", "by_holdings")
    )
    assert scheduled[0] == cli_json("scenarios")["scenarios"]["transport"]
    assert [line for line in scheduled if "schedule" in line] == [scheduled[3], scheduled[-2]]
    assert "--learner by_holdings" in scheduled[-2]
    assert "--out DIR" in scheduled[-1]
    assert "Its exploitability was" in learned[3]
    assert not any("schedule" in line or "--learner" in line for line in learned)


def test_a_sweep_needs_no_folder_and_advises_no_learner_that_it_ran(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sim.jobs.workers.always_isolated", nullcontext)
    words = "sweep transport --rounds 4 --seeds 1 --vary learner=settling,by_holdings --workers 1"
    result = cli(*words.split())
    assert "add --out DIR" in result.stderr
    assert (tmp_path / "runs" / "sweep-1" / "summary.csv").is_file()
    assert ("schedule" in result.stdout, "--learner" in result.stdout) == (True, False)


def test_equilibrium_and_vcg():
    case = FIXTURES / "cases" / "waiting-pays.toml"
    found = cli_json("equilibrium", case)
    assert (found["welfare"], found["revenue"], found["prices"]["B"]) == (21, 9, 9)
    assert "more than the endowment of c" in cli("equilibrium", case, "--endowment", 5).stdout
    assert cli("equilibrium", case, "--set", "resale=true").exit_code == 2
    assert cli_json("optimum", "transport", "--vcg")["vcg_revenue"] == 16


def test_solve_plans_for_events_and_other_rules():
    assert cli_json("solve", FIXTURES / "cases" / "permit.toml")["value"] == pytest.approx(
        14.390300796
    )
    assert cli_json("solve", "paper", "--set", "auction=simultaneous")["error_bound"] is None
