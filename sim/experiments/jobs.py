"""What all studies share: independent jobs, each result stored as soon as it is known."""

import hashlib
import json
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from policies import InputError, TooLargeError
from scenarios import Scenario
from scenarios.validation import to_data
from sim.experiments.workers import Queue, finish
from sim.progress import Progress
from sim.results import Run
from sim.storage import files
from sim.storage.export import write_csv

MAX_JOBS = 200_000


class Job(NamedTuple):
    """`work(scenario, *arguments)` returns plain data. `labels` must tell the arguments apart."""

    labels: dict[str, Any]
    work: Callable[..., Any]
    scenario: Scenario
    arguments: tuple[Any, ...] = ()

    def file_name(self) -> str:
        identity = [self.work.__name__, self.labels, to_data(self.scenario)]
        digest = hashlib.sha256(json.dumps(identity, sort_keys=True).encode())
        return f"{digest.hexdigest()[:32]}.json"


class Results(NamedTuple):
    done: list[tuple[dict[str, Any], Any]]  # labels and result, in the order of the jobs
    failures: pd.DataFrame  # labels and `error`
    reused: int  # found in the folder


@dataclass(frozen=True)
class Study:
    folder: Path | None
    workers: int | None
    scheduler: str | None
    progress: Progress | None

    def run(self, jobs: Sequence[Job]) -> Results:
        """Do the jobs whose results the folder lacks. A failure is not stored, so it is retried."""
        paths = [self.folder / "jobs" / job.file_name() for job in jobs] if self.folder else []
        results = {i: files.read_json(path) for i, path in enumerate(paths) if path.exists()}
        reused, errors = len(results), {}
        queue: Queue = deque(
            (i, partial(job.work, job.scenario, *job.arguments))
            for i, job in enumerate(jobs)
            if i not in results
        )
        with closing(finish(queue, self.workers, self.scheduler)) as finished:
            for i, result, error in finished:
                if error is not None:
                    errors[i] = error
                else:
                    text = json.dumps(result)
                    results[i] = json.loads(text)  # as a later command would read it
                    if paths:
                        files.write_text(paths[i], text)
                if self.progress is not None:
                    self.progress(len(results) + len(errors), len(jobs))
        failures = pd.DataFrame([jobs[i].labels | {"error": errors[i]} for i in sorted(errors)])
        if not results:
            labels = describe(jobs[min(errors)].labels)
            raise InputError(f"every run failed; the first ({labels}): {errors[min(errors)]}")
        return Results([(jobs[i].labels, results[i]) for i in sorted(results)], failures, reused)

    def save(self, tables: Mapping[str, pd.DataFrame]) -> None:
        if self.folder is None:
            return
        for name, table in tables.items():
            with files.writing(self.folder / f"{name}.parquet") as file:
                table.to_parquet(file, index=False)
            write_csv(self.folder / f"{name}.csv", [table])


@contextmanager
def study(
    kind: str,
    scenario: Scenario,
    out: files.Location | None,
    workers: int | None,
    scheduler: str | None,
    progress: Progress | None,
) -> Iterator[Study]:
    """A folder serves one kind of study of one scenario."""
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, got {workers}")
    if out is None:
        yield Study(None, workers, scheduler, progress)
        return
    manifest, contents = Path(out) / f"{kind}.json", {"scenario": to_data(scenario)}
    with files.sole_writer(manifest):
        if manifest.exists():
            files.require_same(manifest, contents)
        else:
            files.write_manifest(manifest, contents)
        (manifest.parent / "jobs").mkdir(exist_ok=True)
        yield Study(manifest.parent, workers, scheduler, progress)


def play(scenario: Scenario) -> Run:
    """A run as a worker does it: on one thread, and with only the tables that studies need."""
    from sim.running import run  # a parent that only hands out jobs starts sooner without Mesa

    return run(scenario, bids_every=0, beliefs_every=0, threads=1)


def read_tables(folder: Path, *names: str) -> list[pd.DataFrame]:
    try:
        return [pd.read_parquet(folder / f"{name}.parquet") for name in names]
    except (OSError, ValueError):
        raise InputError(f"{folder}: has no finished tables; run its command again") from None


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


def describe(labels: Mapping[Any, Any]) -> str:
    return ", ".join(f"{key}={value}" for key, value in labels.items() if not pd.isna(value))
