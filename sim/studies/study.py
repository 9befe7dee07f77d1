"""What all studies share: independent jobs, each result stored as soon as it is known."""

import hashlib
import json
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from policies import InputError, TooLargeError
from scenarios import Scenario
from scenarios.identity.objects import Identifier, python_objects, without_names
from scenarios.scenario import learners_in
from scenarios.schema.fields import is_users_own
from scenarios.schema.validation import to_data
from sim.jobs.progress import ProgressChoice, reporting
from sim.jobs.tasks import Queue
from sim.jobs.workers import finish
from sim.results.origin import Maker, Origin, Recipe
from sim.results.run import Run
from sim.storage import files
from sim.storage.provenance import this_code, warn_of_other_code
from sim.storage.study_folder import StudyFolder, study_folder
from sim.views.text.phrases import describe

MAX_JOBS = 200_000


class Job(NamedTuple):
    """`work(scenario, *arguments)` returns plain data. `labels` must tell the arguments apart."""

    labels: dict[str, Any]
    work: Callable[..., Any]
    scenario: Scenario
    arguments: tuple[Any, ...] = ()

    def filing(self, identifier: Identifier) -> "_Filing":
        data = to_data(self.scenario)
        by_name = _file_name(self.work.__name__, self.labels, data)
        objects = list(python_objects(self.scenario, data))
        if not objects and not any(map(is_users_own, self.arguments)):
            return _Filing(by_name, by_name, None)
        # Labels are left out, since an object's depends on which others are in the study.
        digest, doubt = identifier.of([*objects, *self.arguments])
        name = digest and _file_name(self.work.__name__, digest, without_names(data))
        return _Filing(name, by_name, doubt)


class _Filing(NamedTuple):
    name: str | None  # of the job's file; None if what the job does cannot be established
    format_1_name: str  # which took a user's objects by their names alone
    doubt: str | None


def _file_name(*identity: Any) -> str:
    return f"{hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:32]}.json"


class Results(NamedTuple):
    done: list[tuple[dict[str, Any], Any]]  # labels and result, in the order of the jobs
    failures: pd.DataFrame  # labels and `error`
    reused: int  # found in the folder


@dataclass(frozen=True)
class Study:
    folder: StudyFolder | None
    workers: int | None
    scheduler: str | None
    progress: ProgressChoice
    identifier: Identifier
    _makers: list[Maker] = field(default_factory=list)  # of the results so far

    def run(self, jobs: Sequence[Job]) -> Results:
        """Do the jobs whose results the folder lacks. A failure is not stored, so it is retried."""
        filings = [job.filing(self.identifier) for job in jobs] if self.folder else []
        results, makers = _reusable(self.folder, filings) if self.folder else ({}, [])
        reused, errors = len(results), {}
        queue: Queue = deque(
            (i, partial(job.work, job.scenario, *job.arguments))
            for i, job in enumerate(jobs)
            if i not in results
        )
        with (
            reporting(self.progress, "jobs", len(jobs), reused) as progress,
            closing(finish(queue, self.workers, self.scheduler)) as finished,
        ):
            for i, result, error in finished:
                if error is not None:
                    errors[i] = error
                else:
                    results[i] = json.loads(json.dumps(result))  # as a later command would read it
                    if self.folder and (name := filings[i].name):
                        self.folder.write(name, results[i])
                if progress is not None:
                    progress(len(results) + len(errors), len(jobs))
        failures = pd.DataFrame([jobs[i].labels | {"error": errors[i]} for i in sorted(errors)])
        if not results:
            labels = describe(jobs[min(errors)].labels)
            raise InputError(f"every run failed; the first ({labels}): {errors[min(errors)]}")
        for maker in makers + [this_code()] * (len(results) > reused):
            if maker not in self._makers:
                self._makers.append(maker)
        return Results([(jobs[i].labels, results[i]) for i in sorted(results)], failures, reused)

    def save(
        self,
        tables: Mapping[str, pd.DataFrame],
        base: Scenario,
        seeds: Sequence[int],
        played: Iterable[Scenario],
        recipe: Recipe,
    ) -> Origin:
        """Store the tables with how they were made. Bidders learned in the scenarios `played`."""
        learners = list(dict.fromkeys(label for each in played for label in learners_in(each)))
        origin = Origin(base, seeds, learners, self._makers, recipe)
        if self.folder is None:
            return origin
        self.folder.save(tables, origin)
        return origin._replace(folder=self.folder.path.absolute())


def _reusable(
    folder: StudyFolder, filings: Sequence[_Filing]
) -> tuple[dict[int, Any], list[Maker]]:
    """The results that the folder holds, by job, and their makers. Warns of doubtful ones."""
    results, makers, doubt = {}, [], None
    for i, filing in enumerate(filings):
        if filing.name is not None and folder.holds(filing.name):
            results[i], maker = folder.read(filing.name)
            makers.append(maker)
        elif filing.doubt is not None:
            doubt = f"are not kept for reuse, since {filing.doubt}"
        elif doubt is None and folder.holds(filing.format_1_name):
            doubt = "are done again, since the folder holds those objects by name only"
    warn_of_other_code(folder.path, makers, "runs that are reused")
    if doubt is not None:
        warnings.warn(f"{folder.path}: runs with your Python objects {doubt}", stacklevel=2)
    return results, makers


@contextmanager
def study(
    kind: str,
    scenario: Scenario,
    out: files.Location | None,
    workers: int | None,
    scheduler: str | None,
    progress: ProgressChoice,
) -> Iterator[Study]:
    """A folder serves one kind of study of one scenario."""
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, got {workers}")
    identifier = Identifier()
    if out is None:
        yield Study(None, workers, scheduler, progress, identifier)
        return
    with study_folder(Path(out), kind, scenario, identifier) as folder:
        yield Study(folder, workers, scheduler, progress, identifier)


def play(scenario: Scenario) -> Run:
    """A run as a worker does it: on one thread, and with only the tables that studies need."""
    from sim.running import run  # a parent that only hands out jobs starts sooner without Mesa

    return run(scenario, bids_every=0, beliefs_every=0, threads=1, progress=False)


def seeds_from(scenario: Scenario, seeds: int | Sequence[int], jobs_each: int) -> Sequence[int]:
    """A count means that many, from the scenario's own seed upward."""
    count = seeds if isinstance(seeds, int) else len(seeds)
    if count < 1:
        raise InputError(f"seeds must be at least 1, got {count}")
    if count * jobs_each > MAX_JOBS:
        raise TooLargeError(f"{count * jobs_each:,} runs are more than the limit of {MAX_JOBS:,}")
    if isinstance(seeds, int):
        return range(scenario.seed, scenario.seed + seeds)
    require_distinct("seeds", seeds)
    return [int(seed) for seed in seeds]


def require_distinct(name: str, labels: Sequence[Any]) -> None:
    if not len(labels):
        raise InputError(f"{name}: needs at least one value")
    seen = set()
    for label in labels:
        if label in seen:
            raise InputError(f"{name}: {label!r} is listed twice")
        seen.add(label)
