"""Grid solvers: money is continuous, and each state's value is linear between a few points.

The solvers differ only in where they put the points. `points` counts both ends.
"""

import math
from abc import abstractmethod
from collections.abc import Collection
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from policies.arrays import Floats, Ints
from policies.beliefs.base import Beliefs, Dependence, Dependences, RoundBeliefs, require_known
from policies.beliefs.kinds import round_beliefs
from policies.errors import InputError
from policies.kernels.bend_grid import fill_bends
from policies.kernels.grid import Grids, curve, legal_bid, legal_bids, value_of
from policies.kernels.paper_grids import fill_uniform, fill_vg1, fill_vg2
from policies.problem.problem import Problem
from policies.problem.traits import Trait
from policies.solvers.bounds import Bounds
from policies.solvers.memory import grid_bytes
from policies.solvers.policy import Policy, Solver

MAX_POINTS = 10_001
_KNOWN_TRAITS = (Trait.SEQUENTIAL, Trait.PAYS_OWN_BID, Trait.PAYS_RIVAL_BID)


@dataclass(frozen=True)
class GridSolver(Solver):
    name: ClassVar[str]
    points: int

    def __post_init__(self) -> None:
        if not isinstance(self.points, int | np.integer) or not 2 <= self.points <= MAX_POINTS:
            raise InputError(f"a grid takes from 2 to {MAX_POINTS:,} points, got {self.points!r}")

    def solve(self, problem: Problem, beliefs: Beliefs) -> Policy:
        grid_bytes(problem, self.points)
        believed = round_beliefs(beliefs)
        require_grid_can_plan(problem, believed.depends_on)
        grids = _empty_grids(problem, believed, self.points)
        self._fill(grids)
        return GridPolicy(problem, grids)

    @abstractmethod
    def _fill(self, grids: Grids) -> None: ...

    def __str__(self) -> str:
        return f"{self.name}:{self.points}"


@dataclass(frozen=True)
class VariableGrid(GridSolver):
    """A grid of its own for each state, with at most `points` points."""

    tolerance: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 <= self.tolerance < math.inf:
            raise InputError(f"tolerance must be finite and not negative, got {self.tolerance}")

    def __str__(self) -> str:
        return super().__str__() + (f":{self.tolerance!r}" if self.tolerance else "")


class Uniform(GridSolver):
    """The grid solver with evenly spaced points, the same for every state.

    Args:
        points: How many amounts of money to compute each state's value at, counting both ends.

    Example:
        >>> import seqauction
        >>> problem = seqauction.Problem(["lot"], [seqauction.Bundle(["lot"], 10)], endowment=12)
        >>> policy = seqauction.Uniform(4).solve(problem, {"lot": seqauction.Gaussian(4, 1)})
        >>> policy.points().tolist()
        [0.0, 4.0, 8.0, 12.0]
    """

    name = "uniform"

    def _fill(self, grids: Grids) -> None:
        fill_uniform(grids)


class VG1(VariableGrid):
    """The grid solver that halves the interval over which the value rises most.

    Args:
        points: The most amounts of money to compute each state's value at, counting both ends.
        tolerance: In utility. It stops early once every rise is below this.

    Example:
        >>> import seqauction
        >>> problem = seqauction.Problem(["lot"], [seqauction.Bundle(["lot"], 10)], endowment=12)
        >>> seqauction.VG1(4).solve(problem, {"lot": seqauction.Gaussian(4, 1)}).points().tolist()
        [0.0, 3.0, 6.0, 12.0]
    """

    name = "vg1"

    def _fill(self, grids: Grids) -> None:
        fill_vg1(grids, float(self.tolerance))


class VG2(VariableGrid):
    """The grid solver that refines around the point that corrected the interpolation most.

    Args:
        points: The most amounts of money to compute each state's value at, counting both ends.
        tolerance: In utility. It stops early once every correction is below this.

    Example:
        >>> import seqauction
        >>> problem = seqauction.Problem(["lot"], [seqauction.Bundle(["lot"], 10)], endowment=12)
        >>> seqauction.VG2(5).solve(problem, {"lot": seqauction.Gaussian(4, 1)}).points().tolist()
        [0.0, 3.0, 6.0, 9.0, 12.0]
    """

    name = "vg2"

    def _fill(self, grids: Grids) -> None:
        fill_vg2(grids, float(self.tolerance))


class Bends(GridSolver):
    """The grid solver that puts its points where bundles become affordable.

    Args:
        points: The most amounts of money to compute each state's value at, counting both ends.

    Example:
        >>> import seqauction
        >>> problem = seqauction.Problem(["lot"], [seqauction.Bundle(["lot"], 10)], endowment=12)
        >>> seqauction.Bends(4).solve(problem, {"lot": seqauction.Gaussian(4, 1)}).points().size
        4
    """

    name = "bends"

    def _fill(self, grids: Grids) -> None:
        fill_bends(grids)


def require_grid_can_plan(problem: Problem, depends_on: Dependences) -> None:
    if Trait.SIMULTANEOUS in problem.traits:
        raise InputError(
            "a simultaneous sale has no value function for a grid to approximate; "
            "use the solver 'exact'"
        )
    problem.traits.require_among(_KNOWN_TRAITS, "a grid solver")
    if Dependence.PRICE_BEFORE in depends_on:
        raise InputError(
            "a grid solver cannot plan with beliefs that depend on the price before; "
            "use the solver 'exact', or a learner such as 'histogram'"
        )
    require_known(depends_on, (Dependence.HOLDINGS,), "a grid solver")


class GridPolicy(Policy):
    """Bids greedily against the interpolated values, rounding to the better neighbouring tick."""

    def __init__(self, problem: Problem, grids: Grids) -> None:
        super().__init__(problem)
        self._grids = grids

    def bid_at(self, state: int, ticks: int) -> int:
        return legal_bid(self._grids, state, ticks)

    def value_at(self, state: int, money: float) -> float:
        problem = self.problem
        change = problem.money_at(0)
        value = value_of(self._grids, state, max(money - change, 0.0) / problem.tick)
        return value + min(problem.money_utility(money) - problem.money_utility(change), 0.0)

    def points(self, stage: int | str = 0, holdings: Collection[str] = ()) -> Floats:
        ticks, _ = curve(self._grids, self._locate(self.problem.stage_of(stage), holdings))
        return np.array([self.problem.money_at(point) for point in ticks])

    def bounds(self) -> Bounds:
        grids, graph = self._grids, self.problem.graph
        in_use = np.arange(1, grids.points.shape[1]) < grids.counts[:, None]
        rises = np.where(in_use, np.diff(grids.values), 0.0)
        # Rounding a bid up costs at most what the value after a win gains over one tick.
        widths = np.diff(grids.points)
        slopes = np.divide(rises, widths, out=np.zeros_like(rises), where=widths > 0)
        per_tick = np.minimum(slopes.max(axis=1), rises.sum(axis=1))
        solved = slice(grids.unsolved)
        interpolation = self._by_stage(rises[solved].max(axis=1))
        return Bounds(interpolation, self._by_stage(per_tick[graph.win]))

    def _by_stage(self, errors: Floats) -> Floats:
        """The worst of the first states' errors at each auction or event, summed by stage."""
        graph = self.problem.graph
        steps = np.full(len(errors), len(self.problem.useful) + len(self.problem.events))
        steps[: len(graph.transitions)] = graph.awaited
        worst, stages = np.zeros(steps.max(initial=0) + 1), np.zeros(steps.max(initial=0) + 1, int)
        np.maximum.at(worst, steps, errors)
        stages[steps] = graph.stage[: len(errors)]
        return np.bincount(stages, worst, len(graph.resources) + 1).astype(float)

    def _bid_row(self, state: int) -> Ints:
        return legal_bids(self._grids, state, self.problem.levels)

    def _value_row(self, state: int) -> Floats:
        row: Floats = np.interp(np.arange(self.problem.levels), *curve(self._grids, state))
        return row


def _empty_grids(problem: Problem, beliefs: RoundBeliefs, most_points: int) -> Grids:
    graph, top = problem.graph, float(problem.levels - 1)
    points, values = np.zeros((2, len(graph), most_points))
    counts = np.zeros(len(graph), dtype=np.int64)
    if problem.purse.linear:  # two points give the final states exactly
        utilities = np.array([problem.money_utility(problem.money_at(end)) for end in (0, top)])
        unsolved = len(graph.transitions)
        points[unsolved:, 1] = top
        values[unsolved:, :2] = graph.worth[unsolved:, None] + utilities
        counts[unsolved:] = 2
    else:
        utilities, unsolved = problem.purse.utilities, len(graph)
    packed = beliefs.packed(problem)
    return Grids(
        transitions=packed.transitions,
        components=packed.components,
        starts=packed.starts,
        floors=packed.floors,
        worth=graph.worth,
        rewards=graph.rewards,
        second_price=Trait.PAYS_RIVAL_BID in problem.traits,
        utilities=utilities,
        top=top,
        noise=problem.noise,
        unsolved=unsolved,
        points=points,
        values=values,
        counts=counts,
    )
