import signal
import threading
from types import SimpleNamespace

import pytest

import scenarios
import sim
from policies import Bundle
from sim.theory import highs
from sim.theory.optimum import Wants, best_allocation

RING = {
    name: Wants([Bundle(list(name), value)]) for name, value in {"ab": 4, "bc": 5, "ac": 6}.items()
}


@pytest.fixture
def stuck_solver(monkeypatch):
    """HiGHS as it is on a huge market: it does not return. Lists what to do as it starts."""
    released, on_start = threading.Event(), []

    def stuck(*_, **__):
        for action in on_start:
            action()
        assert released.wait(60)

    monkeypatch.setattr(highs, "milp", stuck)
    yield on_start
    released.set()


def test_the_lp_and_the_proof_share_one_limit(monkeypatch):
    limits, milp = [], highs.milp

    def noting(*program, options, **keys):
        limits.append(options["time_limit"])
        return milp(*program, options=options, **keys)

    monkeypatch.setattr(highs, "milp", noting)
    best = best_allocation(RING, 77)
    assert (best.welfare, best.proven, best.clearing_prices) == (6, True, False)
    assert best.relaxation == pytest.approx(7.5)
    assert 77 > limits[0] > limits[1]


def test_an_unfinished_lp_gives_bounds_from_the_bundles_alone(monkeypatch):
    monkeypatch.setattr(highs, "milp", lambda *_, **__: SimpleNamespace(status=1))
    best = best_allocation(RING, 78)
    assert (best.welfare, best.allocation, best.proven) == (6, {"ac": ["a", "c"]}, False)
    assert best.upper_bound == best.benchmark == 3 + 2.5 + 3  # half of each resource's best bundle
    assert (best.relaxation_solved, best.clearing_prices) == (False, None)


@pytest.mark.parametrize("seed", range(12))
def test_those_bounds_hold(seed):
    scenario = scenarios.load("paper").vary(seed=seed, bidders=1 + seed)
    rough, true = sim.optimum(scenario.vary(optimum_seconds=1e-12)), sim.optimum(scenario)
    assert rough.welfare <= true.welfare <= true.relaxation <= rough.upper_bound * (1 + 1e-12)
    assert not rough.proven or rough.welfare == true.welfare
    assert rough.clearing_prices is None


def test_a_solver_that_overruns_is_not_waited_for(stuck_solver, monkeypatch):
    monkeypatch.setattr(highs, "_GRACE_SECONDS", 0)
    assert best_allocation(RING, 0.05).upper_bound == 8.5


def test_ctrl_c_in_a_run_does_not_wait_for_the_solver(stuck_solver, tmp_path):
    stuck_solver.append(lambda: signal.raise_signal(signal.SIGINT))
    scenario = scenarios.load("transport").vary(solver="split", optimum_seconds=1234)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            sim.run(scenario, tmp_path)
    finally:
        signal.signal(signal.SIGINT, before)
    assert sim.open_run(tmp_path).played == 0
