"""Searching for a better arrangement of one market, and judging it on fresh runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import Any

import pandas as pd

from policies.errors import InputError, TooLargeError, unknown
from scenarios import ResolvedScenario
from scenarios.loading import Source, load
from scenarios.resolving.streams import Stream, stream
from sim.jobs.progress import ProgressChoice
from sim.results.measures import Measure, measure_named
from sim.results.origin import Recipe
from sim.storage.files import Location
from sim.studies.arrangement.assumptions import other_assumptions
from sim.studies.arrangement.keeping import KeepValues, as_flag, by_lot
from sim.studies.arrangement.moves import Candidate, Moves, arranged, as_it_stands
from sim.studies.arrangement.runner import (
    BEST_FOUND,
    OBJECTIVES,
    PRESENT,
    PROCEEDS,
    Runner,
    aim_of,
)
from sim.studies.arrangement.search import search
from sim.studies.arrangement.uncertainty import Spreads
from sim.studies.machinery.batches import conducting
from sim.studies.machinery.jobs import MAX_JOBS
from sim.studies.machinery.labels import with_commas
from sim.studies.machinery.measuring import change_in
from sim.studies.machinery.study import StoredAs, Study, with_fitting_learners
from sim.theory.intervals import RISES

SCENARIO_FILE = "arranged.toml"

_CHOICES = ("order", "reserves")
_COMPARED = ("revenue", "final_efficiency", "surplus", "stranded", "exploitability")
_FEWEST_RUNS = 50
_FEWEST_MARKETS = 10  # in which the winner is judged, or tried under another assumption
_WIDEST_SPREAD = 1


@dataclass(frozen=True, eq=False, repr=False)
class Arrangement(Study):
    """What `arrange` returns. Intervals are 95% intervals across the fresh runs.

    `order`, `reserves`, `scenario`, `gain`, `low` and `high` are of what is advised. Unless
    `better` is true, that is the present arrangement, whose gain is 0, with any reserve raised to
    its lot's keep value. The tables always show the best that the search found.

    Attributes:
        lots: A row per lot, in the best order found: its `reserve`, and the share of rounds in
            which it was `sold`; then its `present_place` (from 1), `present_reserve` and
            `present_sold`; and its `keep_value`, if any were given.
        summary: A row per arrangement and measure: its mean, and its paired difference from the
            present arrangement.
        runs: A row per fresh run: its arrangement, its seed and its measures.
        search: A row per run of the search: its heat, order, reserves, seed and measures.
        settings: One row, with the arguments of `arrange`.
        failures: A row per failed run, with its `error`.
        checks: Where a change is advised, a row per other `assumption` about the bidders: the
            `gain` under it, with `low`, `high` and a `verdict`.
    """

    stored = StoredAs("arrangement", files=[SCENARIO_FILE])
    _view = "arrangement"

    lots: pd.DataFrame
    summary: pd.DataFrame
    runs: pd.DataFrame
    search: pd.DataFrame
    settings: pd.DataFrame
    failures: pd.DataFrame
    checks: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def objective(self) -> str:
        """What was to be raised: "revenue" or "efficiency"."""
        return str(self.settings["objective"].iloc[0])

    @property
    def better(self) -> bool:
        """Whether the fresh runs show the best found to beat the present arrangement."""
        judged = judgement(self)
        return judged is not None and judged["verdict"] in RISES

    @property
    def order(self) -> list[str]:
        """The lots, in the order in which to sell them."""
        return list(self.reserves)

    @property
    def reserves(self) -> dict[str, float]:
        """The reserve to set for each lot, in money."""
        lots = self.lots if self.better else self.lots.sort_values("present_place")
        reserves = lots["reserve" if self.better else "present_reserve"]
        reserves = reserves.clip(lower=lots.get("keep_value"))
        return dict(zip(lots["resource"].tolist(), reserves.tolist(), strict=True))

    @property
    def scenario(self) -> ResolvedScenario:
        """The market with that order and those reserves, ready to run."""
        reserves = {f"{lot}.reserve": reserve for lot, reserve in self.reserves.items()}
        return self.origin.scenario.resolve().vary(order=self.order, **reserves).resolve()

    @property
    def gain(self) -> float:
        """The mean rise in the objective: in money a round, or as a share of the best welfare."""
        return self._advised("difference")

    @property
    def low(self) -> float:
        """The lower end of the gain's interval; NaN if every fresh run gave the same gain."""
        return self._advised("difference_low")

    @property
    def high(self) -> float:
        """The upper end, likewise."""
        return self._advised("difference_high")

    def _advised(self, column: str) -> float:
        judged = judgement(self)
        return float(judged[column]) if judged is not None and self.better else 0.0


def aim_in(study: Arrangement) -> Measure:
    return aim_of(study.objective, has_keep_values="keep_value" in study.lots)


def judgement(study: Arrangement) -> "pd.Series[Any] | None":
    """The best found's row of `summary` for the objective. None if it is the present one."""
    rows = study.summary.set_index(["arrangement", "measure"])
    key = BEST_FOUND, aim_in(study).name
    return rows.loc[[key]].iloc[0] if key in rows.index else None


def arrange(
    scenario: Source,
    objective: str = "revenue",
    *,
    over: Sequence[str] = _CHOICES,
    runs: int = 500,
    belief_spread: float = 0.2,
    value_spread: float = 0.0,
    keep_values: KeepValues | str | None = None,
    out: Location | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressChoice = None,
) -> Arrangement:
    """Search for the order of sale and the reserves that raise revenue or efficiency.

    The search's winner is then judged against the present arrangement on fresh runs. If it is
    better, it is also tried with bidders who see or learn otherwise. Bidders with fixed values and
    no named learner use `by_holdings`.

    Args:
        scenario: A scenario, a bundled name, or a file. A generator's seed picks the market.
        objective: "revenue" or "efficiency", as a mean over the final rounds.
        over: What may change: "order", "reserves" or both.
        runs: The most runs to play, from 50. A fifth, and at least 20, go to judging the winner.
            Trying it under other assumptions takes about a tenth more, and at least 40.
        belief_spread: How far bidders' first beliefs vary between runs. With 0.2, each prior's
            mean is off by about 20%.
        value_spread: Likewise for each bundle's value. With 0, the values are taken as known.
        keep_values: What a lot is worth to the seller if it stays unsold, in money, as in
            `{"barn": 40_000}`. That is added to the revenue, and no lower reserve is advised.
        out: A folder for the results. What it already holds is not done again.
        workers: How many processes; by default, one for each core. 1 means this process.
        scheduler: The address of a Dask cluster to run on instead.
        progress: Whether to show a bar, or a function of the runs done and their total.

    Returns:
        The advice, its gain with an interval, and what it does to the other measures.

    Example:
        >>> import seqauction
        >>> short = seqauction.load("transport").vary(rounds=4)
        >>> advice = seqauction.arrange(short, "revenue", over=["reserves"], runs=50, workers=1)
        >>> advice.order
        ['truck', 'helicopter', 'fuel', 'driver', 'pilot']
    """
    over = _checked(objective, over, runs, belief_spread, value_spread)
    loaded = load(scenario)
    base = with_fitting_learners(loaded).named(loaded.name)
    spec, spreads = base.resolve(), Spreads(float(belief_spread), float(value_spread))
    present = as_it_stands(spec)
    kept = by_lot(keep_values, base)
    aim = aim_of(objective, has_keep_values=bool(kept))
    moves = Moves(spec, over, stream(spec.seed, Stream.ARRANGEMENT_MOVES), kept)
    judging, trying = (max(runs // share, _FEWEST_MARKETS) for share in (10, 35))  # markets
    settings = {
        "objective": objective,
        "over": with_commas(over),
        "runs": int(runs),
        "belief_spread": spreads.beliefs,
        "value_spread": spreads.values,
        **({"keep_values": as_flag(kept)} if kept else {}),
    }

    with conducting(
        Arrangement,
        base,
        out=out,
        workers=workers,
        scheduler=scheduler,
        progress=progress,
        runs=runs,
    ) as batches:
        runner = Runner(batches, spec, spreads, aim, kept)
        best = search(moves.allowed(present), moves, runner.heat, runs - 2 * judging)
        fresh = runner.judge(present, best, judging)
        study = Arrangement(
            lots=_lots_table(spec, best, fresh.sold, kept),
            summary=_summary(fresh.runs, bool(kept)),
            runs=fresh.runs,
            search=pd.DataFrame(runner.searched),
            settings=pd.DataFrame([settings]),
            failures=runner.failures,
            reused=runner.reused,
            origin=batches.origin([base.seed], [base], _recipe(settings)),
        )
        if study.better:
            checks = runner.check(other_assumptions(spec), present, best, trying)
            study = replace(study, checks=checks, failures=runner.failures, reused=runner.reused)
        batches.save(study)
    return study


def _checked(
    objective: str, over: Sequence[str], runs: int, belief_spread: float, value_spread: float
) -> list[str]:
    """Returns `over`, in the order of `_CHOICES`."""
    if objective not in OBJECTIVES:
        raise InputError(unknown("objective", objective, OBJECTIVES))
    named = [word.strip() for word in over.split(",")] if isinstance(over, str) else list(over)
    for word in named or [""]:
        if word not in _CHOICES:
            raise InputError(f"over: {unknown('choice', word, _CHOICES)}")
    if not isinstance(runs, Integral) or runs < _FEWEST_RUNS:
        raise InputError(f"runs: must be a whole number from {_FEWEST_RUNS}, got {runs!r}")
    if runs > MAX_JOBS:
        raise TooLargeError(f"runs: {runs:,} are more than the limit of {MAX_JOBS:,}")
    for name, spread in ("belief_spread", belief_spread), ("value_spread", value_spread):
        if not isinstance(spread, Real) or math.isnan(spread) or not 0 <= spread <= _WIDEST_SPREAD:
            raise InputError(f"{name}: must be from 0 to 1, where 0.1 is 10%; got {spread!r}")
    return [word for word in _CHOICES if word in named]


def _lots_table(
    spec: ResolvedScenario, best: Candidate, sold: pd.DataFrame, kept: KeepValues
) -> pd.DataFrame:
    lots = arranged(spec, best).resources
    sold = sold.loc[[lot.name for lot in lots]]
    return pd.DataFrame(
        {
            "resource": [lot.name for lot in lots],
            "reserve": [lot.reserve for lot in lots],
            "sold": sold.get(BEST_FOUND, sold[PRESENT]).tolist(),
            "present_place": [place + 1 for place in best.order],
            "present_reserve": [spec.resources[place].reserve for place in best.order],
            "present_sold": sold[PRESENT].tolist(),
            **({"keep_value": [kept.get(lot.name, 0.0) for lot in lots]} if kept else {}),
        }
    )


def _summary(fresh: pd.DataFrame, has_keep_values: bool) -> pd.DataFrame:
    by_label = {
        str(label): own.set_index("seed") for label, own in fresh.groupby("arrangement", sort=False)
    }
    measures = [measure_named(name) for name in _COMPARED]
    rows = []
    for label, own in by_label.items():
        for measure in [PROCEEDS, *measures] if has_keep_values else measures:
            figures = change_in(measure, before=by_label[PRESENT], after=own)
            rows.append({"arrangement": label, "measure": measure.name} | figures)
    return pd.DataFrame(rows)


def _recipe(settings: dict[str, Any]) -> Recipe:
    options = []
    for name, value in settings.items():
        flag = "for" if name == "objective" else name.replace("_", "-")
        options += [f"--{flag}", str(value)]
    return Recipe(options)
