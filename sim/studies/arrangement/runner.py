"""Playing candidates in drawn markets, and keeping the record of it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from policies import InputError
from scenarios import ResolvedScenario, Scenario
from scenarios.resolving.streams import Stream, stream
from scenarios.schema.validation import changed
from sim.jobs.progress import Progress
from sim.results.analysis import Analysis
from sim.results.measures import MEASURES, final_efficiency, revenue
from sim.studies.arrangement.moves import Candidate, arranged
from sim.studies.arrangement.uncertainty import Spreads, drawn_market
from sim.studies.machinery.batches import Batches
from sim.studies.machinery.jobs import Done, Job, Work
from sim.studies.machinery.labels import label_of
from sim.studies.machinery.measuring import play, runs_table

OBJECTIVES = {"revenue": "revenue", "efficiency": "final_efficiency"}  # each with its measure
PRESENT, BEST_FOUND = "present", "best found"

# The search draws its seeds below this, and the judging draws them above.
_SEEDS = 10**12


def _score(scenario: Scenario) -> dict[str, float]:
    """Only what a search can aim at, which is much quicker than all the measures."""
    run = Analysis(play(changed(scenario, exploitability_samples=0)).record)
    return {"revenue": revenue(run), "final_efficiency": final_efficiency(run)}


def _judge(scenario: Scenario) -> dict[str, Any]:
    """All the measures, and in what share of the final rounds each lot was sold."""
    run = Analysis(play(scenario).record)
    sales = run.record.final("sales")
    return {
        "measures": {measure.name: measure.of(run) for measure in MEASURES},
        "sold": sales["winner"].notna().groupby(sales["resource"], observed=True).mean().to_dict(),
    }


_SCORE_RUN, _JUDGE_RUN = Work("score", _score), Work("judge", _judge)


class Judged(NamedTuple):
    runs: pd.DataFrame  # a row per run, with its arrangement, its seed and its measures
    sold: pd.DataFrame  # how often each lot was sold, with a column for each arrangement


class Tally:
    """Reports each batch's progress as a part of the whole study's."""

    def __init__(self, tell: Progress | None, total: int) -> None:
        self._tell, self._total = tell, total
        self.before = 0  # runs in earlier batches

    def note(self, done: int, _: int) -> None:
        if self._tell is not None:
            self._tell(self.before + done, self._total)


class Runner:
    def __init__(
        self,
        batches: Batches,
        spec: ResolvedScenario,
        spreads: Spreads,
        objective: str,
        tally: Tally,
    ) -> None:
        self._batches, self._spec, self._spreads, self._tally = batches, spec, spreads, tally
        self._measure = OBJECTIVES[objective]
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
        for job in self._play(labels, seeds, _SCORE_RUN):
            scores[entrants[job.labels["entrant"]]][job.labels["seed"]] = job.result[self._measure]
            self.searched.append({"heat": self._heats} | job.labels | job.result)
        return {each: list(by_seed.values()) for each, by_seed in scores.items()}

    def judge(self, present: Candidate, best: Candidate, markets: int) -> Judged:
        """Play both in so many markets that the search has not seen."""
        seeds = (_SEEDS + self._seeds(0).integers(_SEEDS, size=markets)).tolist()
        labels = {present: {"arrangement": PRESENT}}
        labels.setdefault(best, {"arrangement": BEST_FOUND})
        done = self._play(labels, seeds, _JUDGE_RUN)
        if not any(job.labels["arrangement"] == PRESENT for job in done):
            cause = self.failures["error"].iloc[-1]
            raise InputError(f"every run of the present arrangement failed; the last: {cause}")
        runs = runs_table(done).drop(columns=["order", "reserves"])
        sold = pd.DataFrame([job.result["sold"] for job in done])
        return Judged(runs, sold=sold.groupby(runs["arrangement"]).mean().T)

    def _seeds(self, heat: int) -> np.random.Generator:
        return stream(self._spec.seed, Stream.ARRANGEMENT_SEEDS, heat)

    def _play(
        self, labels: Mapping[Candidate, dict[str, Any]], seeds: Sequence[int], work: Work
    ) -> list[Done]:
        markets = [drawn_market(self._spec, self._spreads, seed) for seed in seeds]
        jobs = []
        for candidate, own in labels.items():
            described = own | self._in_words(candidate)
            for market in markets:
                scenario = arranged(market, candidate)
                jobs.append(Job(described | {"seed": market.seed}, work, scenario))
        done, failures, reused = self._batches.run(jobs)
        self._tally.before += len(jobs)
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
