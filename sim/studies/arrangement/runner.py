"""Playing candidates in drawn markets, and keeping the record of it."""

import math
import warnings
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from policies import InputError
from scenarios import ResolvedScenario, Scenario
from scenarios.resolving.streams import Stream, stream
from scenarios.schema.validation import changed
from sim.results.analysis import Analysis
from sim.results.measures import MEASURES, Measure, final_efficiency, measure_named, revenue
from sim.studies.arrangement.keeping import KeepValues, as_flag
from sim.studies.arrangement.moves import Candidate, arranged
from sim.studies.arrangement.uncertainty import Spreads, drawn_market
from sim.studies.machinery.batches import Batches
from sim.studies.machinery.jobs import Done, Job, Work
from sim.studies.machinery.labels import label_of
from sim.studies.machinery.measuring import change_in, play, runs_table
from sim.theory.intervals import NOT_NEGATIVE

OBJECTIVES = {"revenue": "revenue", "efficiency": "final_efficiency"}  # each with its measure
# In place of revenue, where unsold lots are worth something. The runner works it out.
PROCEEDS = Measure(
    "proceeds",
    of=lambda run: None,
    limits=NOT_NEGATIVE,
    label="proceeds",
    meaning="Revenue, plus what the lots that stay unsold are worth to the seller.",
)
PRESENT, BEST_FOUND = "present", "best found"

# The search draws its seeds below this, and the judging draws them above.
_SEEDS = 10**12


def aim_of(objective: str, *, has_keep_values: bool) -> Measure:
    """The measure that a search raises."""
    if objective == "revenue" and has_keep_values:
        return PROCEEDS
    return measure_named(OBJECTIVES[objective])


def _score(scenario: Scenario, keep_values: KeepValues | None = None) -> dict[str, float]:
    """Only what a search can aim at, which is much quicker than all the measures."""
    run = Analysis(play(changed(scenario, exploitability_samples=0)).record)
    scores = {"revenue": revenue(run), "final_efficiency": final_efficiency(run)}
    return scores | _proceeds(run, keep_values)


def _judge(scenario: Scenario, keep_values: KeepValues | None = None) -> dict[str, Any]:
    """All the measures, and how often each lot was sold."""
    run = Analysis(play(scenario).record)
    measures = {measure.name: measure.of(run) for measure in MEASURES}
    return {"measures": measures | _proceeds(run, keep_values), "sold": _shares_sold(run)}


def _shares_sold(run: Analysis) -> dict[Hashable, float]:
    """By lot, of the final rounds."""
    sales = run.record.final("sales")
    is_sold = sales["winner"].notna().astype(float)
    return is_sold.groupby(sales["resource"], observed=True).mean().to_dict()


def _proceeds(run: Analysis, keep_values: KeepValues | None) -> dict[str, float]:
    if not keep_values:
        return {}
    sold = _shares_sold(run)
    kept = math.fsum(amount * (1 - sold[lot]) for lot, amount in keep_values.items())
    return {PROCEEDS.name: revenue(run) + kept}


_SCORE_RUN, _JUDGE_RUN = Work("score", _score), Work("judge", _judge)


class Judged(NamedTuple):
    runs: pd.DataFrame  # a row per run, with its arrangement, its seed and its measures
    sold: pd.DataFrame  # how often each lot was sold, with a column for each arrangement


class Runner:
    def __init__(
        self,
        batches: Batches,
        spec: ResolvedScenario,
        spreads: Spreads,
        aim: Measure,
        keep_values: KeepValues,
    ) -> None:
        self._batches, self._spec, self._spreads = batches, spec, spreads
        self._aim, self._keep_values = aim, keep_values
        self._heats = 0
        self.searched: list[dict[str, Any]] = []  # a row for each run of the search
        self.failures = pd.DataFrame()
        self.reused = 0

    def heat(self, entrants: Sequence[Candidate], markets: int) -> dict[Candidate, list[float]]:
        """See `search.Heat`."""
        self._heats += 1
        seeds = self._seeds(self._heats).choice(_SEEDS, markets, replace=False).tolist()
        labels = {each: {"entrant": number} for number, each in enumerate(entrants)}
        scores = {each: dict.fromkeys(seeds, -math.inf) for each in entrants}
        for job in self._play(self._spec, labels, seeds, _SCORE_RUN):
            scores[entrants[job.labels["entrant"]]][job.labels["seed"]] = job.result[self._aim.name]
            self.searched.append({"heat": self._heats} | job.labels | job.result)
        return {each: list(by_seed.values()) for each, by_seed in scores.items()}

    def judge(self, present: Candidate, best: Candidate, markets: int) -> Judged:
        """Play both in so many markets that the search has not seen."""
        done = self._play(self._spec, _pair(present, best), self._fresh(markets), _JUDGE_RUN)
        if not any(job.labels["arrangement"] == PRESENT for job in done):
            cause = self.failures["error"].iloc[-1]
            raise InputError(f"every run of the present arrangement failed; the last: {cause}")
        runs = runs_table(done).drop(columns=["order", "reserves", "keep_values"], errors="ignore")
        if self._keep_values:
            runs[PROCEEDS.name] = [job.result["measures"][PROCEEDS.name] for job in done]
        sold = pd.DataFrame([job.result["sold"] for job in done])
        return Judged(runs, sold=sold.groupby(runs["arrangement"]).mean().T)

    def check(
        self,
        assumptions: Mapping[str, ResolvedScenario],
        present: Candidate,
        best: Candidate,
        markets: int,
    ) -> pd.DataFrame:
        """A row for each assumption: what `best` gains under it, in so many fresh markets."""
        self._batches.expect(2 * markets * len(assumptions))
        rows = []
        for clause, spec in assumptions.items():
            try:
                done = self._play(spec, _pair(present, best), self._fresh(markets), _SCORE_RUN)
            except InputError as error:  # a user's own solver may need its own learner
                warnings.warn(
                    f"the advice could not be tried where {clause}: {error}", stacklevel=2
                )
                continue
            runs = pd.DataFrame([job.labels | job.result for job in done]).set_index("seed")
            before, after = (runs[runs["arrangement"] == each] for each in (PRESENT, BEST_FOUND))
            found = change_in(self._aim, before=before, after=after)
            rows.append(
                {
                    "assumption": clause,
                    "markets": found["markets"],
                    "present": float(before[self._aim.name].mean()),
                    "gain": found["difference"],
                    "low": found["difference_low"],
                    "high": found["difference_high"],
                    "verdict": found["verdict"],
                }
            )
        return pd.DataFrame(rows)

    def _fresh(self, count: int) -> list[int]:
        seeds: list[int] = (_SEEDS + self._seeds(0).integers(_SEEDS, size=count)).tolist()
        return seeds

    def _seeds(self, heat: int) -> np.random.Generator:
        return stream(self._spec.seed, Stream.ARRANGEMENT_SEEDS, heat)

    def _play(
        self,
        spec: ResolvedScenario,
        labels: Mapping[Candidate, dict[str, Any]],
        seeds: Sequence[int],
        work: Work,
    ) -> list[Done]:
        markets = [drawn_market(spec, self._spreads, seed) for seed in seeds]
        jobs, arguments = [], (self._keep_values,) if self._keep_values else ()
        for candidate, own in labels.items():
            described = own | self._in_words(candidate)
            if self._keep_values:
                described["keep_values"] = as_flag(self._keep_values)
            for market in markets:
                scenario = arranged(market, candidate)
                described["seed"] = market.seed
                jobs.append(Job(dict(described), work, scenario, arguments))
        done, failures, reused = self._batches.run(jobs)
        self.reused += reused
        if len(failures):
            self.failures = pd.concat([self.failures, failures], ignore_index=True)
        return done

    def _in_words(self, candidate: Candidate) -> dict[str, Any]:
        """Both in the order of sale."""
        return {
            "order": label_of([self._spec.resources[lot].name for lot in candidate.order]),
            "reserves": label_of([candidate.reserves[lot] for lot in candidate.order]),
        }


def _pair(present: Candidate, best: Candidate) -> dict[Candidate, dict[str, Any]]:
    """The labels of each. Where the two are the same, it is the present one."""
    labels = {present: {"arrangement": PRESENT}}
    labels.setdefault(best, {"arrangement": BEST_FOUND})
    return labels
