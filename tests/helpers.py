"""Small builders, and ways to call the command."""

import json
import re
import shlex
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, nullcontext
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import scenarios
import sim
from policies import Bundle, Gaussian, Histogram, Mixture, Problem
from scenarios import BidderSpec, Scenario
from scenarios.scenario import learners_in
from sim.cli import app

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests" / "fixtures"
CATS = ROOT.parent / "shared" / "cats"
TABLES = ("rounds", "sales", "bids", "outcomes", "beliefs")
COMMAND = [sys.executable, "-m", "sim"]

needs_cats = pytest.mark.skipif(not CATS.is_dir(), reason="../shared/cats is absent")


def random_problem(seed, *, tick=0.5, belief="gaussian", money_value=0.7, resources=5):
    """Overlapping bundles, and a budget that binds."""
    rng = np.random.default_rng(seed)
    names = [f"r{i}" for i in range(resources)]
    bundles = [
        Bundle(rng.permutation(names)[: rng.integers(1, 5)].tolist(), rng.uniform(2, 40))
        for _ in range(rng.integers(1, 5))
    ]

    def gaussian():
        return Gaussian(rng.uniform(0.5, 5), rng.uniform(0.3, 1.5))

    draw = {
        "gaussian": gaussian,
        "mixture": lambda: Mixture(rng.uniform(0.2, 1, 2), [gaussian(), Gaussian(3, 0.2)]),
        "histogram": lambda: Histogram(
            np.sort(rng.choice(np.arange(-1, 20) * 0.25, 4, replace=False)),
            rng.uniform(0.1, 1, 4),
            tie_share=rng.choice([0, 0.5, 1]),
        ),
    }[belief]
    problem = Problem(names, bundles, int(rng.integers(3, 10)), tick, money_value)
    return problem, {name: draw() for name in names}


def bidder(name, bundles, endowment=20, **keys):
    """`bundles` maps strings of one-letter resources to values."""
    listed = [Bundle(list(resources), value) for resources, value in bundles.items()]
    return BidderSpec(name=name, endowment=endowment, bundles=listed, **keys)


def market(resources, *bidders, **keys):
    keys = {"rounds": 10, "tick": 0.5} | keys
    return Scenario(resources=[{"name": name} for name in resources], bidders=bidders, **keys)


def with_names_if_needed(scenario):
    needed = "by_history" in learners_in(scenario)
    return scenario.vary(disclosure="named") if needed else scenario


def always(amount):
    return lambda turn: amount


def assert_same_tables(first, second):
    for name in TABLES:
        pd.testing.assert_frame_equal(first.table(name), second.table(name), check_exact=True)


def cli(*words):
    return CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)


def cli_json(*words):
    result = cli(*words, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def run_examples(page, folder):
    """Run a page's code blocks in order, and return how many there were."""
    names = {"__name__": "__main__"}
    for language, code in blocks(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language in ("toml", "csv"):
            (path := folder / f"block.{language}").write_text(code, encoding="utf-8")
            assert sim.run(scenarios.load(path).vary(rounds=60)).played == 60
        else:
            for line in re.findall("^seqauction (.*)", code, re.M):
                words = shlex.split(line, comments=True)
                result = _in_this_process(words) if language == "sh" else cli(*words, "--help")
                assert result.exit_code == 0, f"{line}: {result.stderr}"
    return len(blocks(page))


def _in_this_process(words):
    """Workers take seconds to start, and have tests of their own."""
    if words[0] in ("sweep", "compare", "designs", "arrange", "reproduce"):
        words = [*words, "--workers", 1]
    with mock.patch("sim.cli.terminal._isolation", return_value=nullcontext()):
        return cli(*words)


@contextmanager
def started(*words, **options):
    """A real process, which is gone when the block ends."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    with subprocess.Popen([str(word) for word in words], cwd=ROOT, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def is_listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0
