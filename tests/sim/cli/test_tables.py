"""Commands that read a table say how, and take the flags that say otherwise."""

import html
import json
import re
import shlex

import pytest

import sim
from tests.helpers import FIXTURES, cli, cli_json

INPUTS = FIXTURES / "inputs"
COMMANDS = ["run", "solve", "optimum", "equilibrium", "convert", "sweep", "compare", "designs"]


@pytest.mark.filterwarnings("ignore:the column 'Bid' is not used")
def test_the_account_goes_to_standard_error():
    flags = ["--columns", "value=Max price", "--columns", "bidder=2", "--json"]
    result = cli("optimum", INPUTS / "bid-number.csv", *flags)
    assert json.loads(result.stdout)["welfare"] == 500
    assert "'Items' as the bundle and 'Max price' as the value" in result.stderr
    assert "3 bidders and 2 resources in 3 rows. A bidder's rows are alternatives" in result.stderr


@pytest.mark.parametrize("command", [*COMMANDS, "serve"])
def test_every_command_passes_both_flags_on(command, tmp_path):
    more = {"compare": ["--solvers", "uniform:4"], "designs": ["--designs", "first-price"]}
    more["sweep"] = ["--seeds", 1, "--out", tmp_path]
    words = [command, INPUTS / "matrix.csv", *more.get(command, [])]
    assert "unknown column 'who'" in cli(*words, "--columns", "bidder=who").stderr
    assert "unknown choice 'sums'" in cli(*words, "--values", "sums").stderr


def test_a_report_makes_a_run_of_a_table_again_without_the_flags(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flags = ["--values", "additive", "--rounds", 3, "--out", "first"]
    assert cli_json("run", INPUTS / "matrix.csv", *flags)["optimal_welfare"] == 13
    page = sim.report("first", "page.html").read_text(encoding="utf-8")
    command = html.unescape(re.search(r"seqauction (run page\.html[^<]*)", page)[1])
    assert cli_json(*shlex.split(command))["optimal_welfare"] == 13
