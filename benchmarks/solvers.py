"""One bidder's solve. The answers are checked equal before anything is timed."""

import warnings
from functools import partial

import numpy as np
from quantecon.markov import backward_induction

import scenarios
from benchmarks.rivals import full_scan, grid_by_scipy
from benchmarks.timing import costs, faster, medians
from policies import Bends, Exact, Uniform, certified_loss
from tests.helpers import FIXTURES
from tests.reference import as_discrete_dp


def paper_bidder(levels):
    case = scenarios.load(FIXTURES / "cases" / "paper-bidder.toml")
    return case.vary(tick=30 / (levels - 1)).problem()


def check(policy, theirs, every=1, tolerance=1e-9):
    ours = policy.value_table()[:, ::every]
    np.testing.assert_allclose(ours, theirs[: len(ours)], rtol=0, atol=tolerance)


def against_quantecon():
    for levels in 31, 301:
        problem = paper_bidder(levels)
        with warnings.catch_warnings(action="ignore"):  # it warns of any undiscounted problem
            theirs = partial(backward_induction, *as_discrete_dp(*problem))
        ours = partial(Exact().solve, *problem)
        check(ours(), theirs()[0][0].reshape(-1, levels))
        mine, other = medians(ours, theirs, turns=31)
        yield faster(f"exact solve, {levels} levels", mine, "QuantEcon", other)


def against_a_full_scan():
    problem = paper_bidder(30_001)
    ours, theirs = partial(Exact().solve, *problem), partial(full_scan, *problem)
    check(ours(), theirs())
    mine, other = medians(ours, theirs, turns=3)
    yield faster("exact solve, 30,001 levels", mine, "a compiled full scan", other)
    finer = partial(Exact().solve, *paper_bidder(300_001))
    assert 0 <= finer().value() - ours().value() < 1e-5
    large, small = medians(finer, ours)
    yield costs("exact solve, 300,001 levels", large, "30,001 levels", small)


def against_scipy():
    problem = paper_bidder(31)
    ours, theirs = partial(Uniform(16).solve, *problem), partial(grid_by_scipy, *problem, 16)
    check(ours(), theirs(), every=2, tolerance=1e-6)
    mine, other = medians(ours, theirs)
    yield faster("`uniform:16`", mine, "`scipy.optimize`", other)


def grids_against_exact():
    for levels in 121, 301, 1001, 10_001:
        solves = [partial(s.solve, *paper_bidder(levels)) for s in (Exact(), Uniform(16), Bends(6))]
        exact, uniform, bends = medians(*solves)
        yield faster(f"`uniform:16`, {levels:,} levels", uniform, "exact", exact)
        yield faster(f"`bends:6`, {levels:,} levels", bends, "exact", exact)


def certified_against_exact():
    """For the five bidders of one market, at a million money levels."""
    for name, tick in ("tight", 12e-6), ("paper", 30e-6):
        spec = scenarios.load(name).vary(tick=tick).resolve()
        bidders = [spec.problem_at(seat) for seat in range(len(spec.bidders))]

        def certify(bidders=bidders):
            return [certified_loss(Uniform(16).solve(*each), each[1]) for each in bidders]

        def solve(bidders=bidders):
            return [Exact().solve(*each) for each in bidders]

        ours, exact = medians(certify, solve, turns=3)
        yield faster(f"`uniform:16` with its `certified_loss`, `{name}`", ours, "exact", exact)
