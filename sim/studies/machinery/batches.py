"""Conducting a study: batches of jobs, each result stored as soon as it is known."""

import json
import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from policies.errors import InputError, whole_number
from scenarios import Scenario
from scenarios.scenario import learners_in, money_values_in
from sim.jobs.progress import ProgressChoice, reporting
from sim.jobs.tasks import Queue, Task
from sim.jobs.workers import Workers
from sim.results.origin import Maker, Origin, Recipe
from sim.reuse.inputs import Inputs, Watched, watched
from sim.reuse.objects import Identifier
from sim.storage.files import Location
from sim.storage.provenance import this_code, warn_of_other_code
from sim.storage.study_folder import StudyFolder, study_folder
from sim.storage.written import LOG
from sim.studies.machinery.jobs import Done, Job, JobFile, file_of
from sim.studies.machinery.labels import describe
from sim.studies.machinery.study import Study, contents_of, tables_of


class Results(NamedTuple):
    done: list[Done]  # in the order of the jobs
    failures: pd.DataFrame  # labels and `error`
    reused: int  # found in the folder


@dataclass
class Batches:
    """A study under way. A batch of jobs may depend on the results of those before it."""

    base: Scenario
    folder: StudyFolder | None
    workers: Workers
    progress: ProgressChoice
    identifier: Identifier
    expected: int | None = None  # jobs in all the batches, if progress is counted over them all
    _finished: int = 0  # jobs in earlier batches
    _makers: list[Maker] = field(default_factory=list)  # of the results so far

    def expect(self, more: int) -> None:
        """Count progress toward so many jobs besides those that are finished."""
        self.expected = self._finished + more

    def run(self, jobs: Sequence[Job]) -> Results:
        """Do the jobs whose results the folder lacks. A failure is not stored, so it is retried."""
        files = [file_of(job, self.identifier) for job in jobs] if self.folder else []
        results, makers = _reusable(self.folder, files) if self.folder else ({}, [])
        reused, errors = len(results), {}
        queue: Queue = deque(
            (i, _task(job, files[i] if self.folder else None))
            for i, job in enumerate(jobs)
            if i not in results
        )
        before, total = (self._finished, self.expected) if self.expected else (0, len(jobs))
        self._finished += len(jobs)
        with (
            reporting(self.progress, "jobs", len(jobs), reused) as progress,
            closing(self.workers.finish(queue)) as finished,
        ):
            for i, result, error in finished:
                if error is not None:
                    errors[i] = error
                else:
                    results[i] = self._kept(result, files[i] if self.folder else None)
                if progress is not None:
                    progress(before + len(results) + len(errors), total)
        if not results:
            labels = describe(jobs[min(errors)].labels)
            raise InputError(f"every run failed; the first ({labels}): {errors[min(errors)]}")
        if len(results) > reused:
            makers.append(this_code())
        for maker in makers:
            if maker not in self._makers:
                self._makers.append(maker)
        return Results(
            done=[Done(jobs[i].labels, results[i]) for i in sorted(results)],
            failures=pd.DataFrame([jobs[i].labels | {"error": errors[i]} for i in sorted(errors)]),
            reused=reused,
        )

    def _kept(self, outcome: Any, file: JobFile | None) -> Any:
        """Store a task's result if it can be reused. Returns it as it would be read back."""
        result, inputs = outcome if isinstance(outcome, Watched) else (outcome, None)
        result = json.loads(json.dumps(result))
        if self.folder is None or file is None or file.name is None:
            return result
        if inputs is not None and inputs.why_unverifiable is not None:
            _warn(self.folder, f"are not kept for reuse, since they {inputs.why_unverifiable}")
        else:
            self.folder.write(file.name, result, inputs)
        return result

    def origin(self, seeds: Sequence[int], played: Sequence[Scenario], recipe: Recipe) -> Origin:
        """How the results so far were made. Bidders learned in the scenarios `played`."""
        markets = played or [self.base]
        return Origin(
            scenario=self.base,
            seeds=seeds,
            learners=list(dict.fromkeys(label for each in played for label in learners_in(each))),
            makers=list(self._makers),
            recipe=recipe,
            money_values=list(dict.fromkeys(v for each in markets for v in money_values_in(each))),
            folder=self.folder.path.absolute() if self.folder else None,
        )

    def save(self, study: Study) -> None:
        """Store its tables with how they were made, if there is a folder."""
        if self.folder:
            self.folder.save(tables_of(study), study.origin)


def _task(job: Job, file: JobFile | None) -> Task:
    task = partial(job.work.function, job.scenario, *job.arguments)
    if file is None or file.readers is None:
        return task
    return partial(watched, task, file.readers)


def _reusable(folder: StudyFolder, files: Sequence[JobFile]) -> tuple[dict[int, Any], list[Maker]]:
    """The results that the folder holds, by job, and their makers. Warns of doubtful ones."""
    results, makers, fate = {}, [], None
    outdated: dict[str, str | None] = {}  # by inputs, since many jobs read the same files
    for i, file in enumerate(files):
        if file.name is not None and folder.holds(file.name):
            stored = folder.read(file.name)
            if file.readers is not None:
                key = json.dumps(stored.inputs)
                if key not in outdated:
                    outdated[key] = _why_outdated(stored.inputs)
                if outdated[key]:
                    continue
            results[i] = stored.result
            makers.append(stored.maker)
        elif file.why_unverifiable is not None:
            fate = f"are not kept for reuse, since {file.why_unverifiable}"
        elif fate is None and folder.holds(file.format_1_name):
            fate = "are done again, since the folder holds those objects by name only"
    warn_of_other_code(folder.path, makers, "runs that are reused")
    if fate is not None:
        _warn(folder, fate)
    for cause in dict.fromkeys(filter(None, outdated.values())):
        LOG.warning(f"Replacing runs in {folder.path}, since {cause}.")
    return results, makers


def _why_outdated(inputs: Inputs | None) -> str | None:
    if inputs is None:
        return "your code can read files, of which an earlier release kept no record"
    changed = inputs.changed_file()
    return None if changed is None else f"your code read {changed}, which has changed"


def _warn(folder: StudyFolder, fate: str) -> None:
    warnings.warn(f"{folder.path}: runs with your Python objects {fate}", stacklevel=2)


@contextmanager
def conducting(
    kind: type[Study],
    base: Scenario,
    *,
    out: Location | None,
    workers: int | None,
    scheduler: str | None,
    progress: ProgressChoice,
    runs: int | None = None,
    any_scenario: bool = False,
) -> Iterator[Batches]:
    """Locks the folder `out`, if given. It serves one kind of study, of `base` or `any_scenario`.

    Each batch has a progress bar of its own, unless the `runs` of all of them are given.
    """
    if workers is not None:
        workers = whole_number("workers", workers, least=1)
    identifier, contents = Identifier(), contents_of(kind)
    held: AbstractContextManager[StudyFolder | None] = nullcontext()
    if out is not None:
        held = study_folder(Path(out), contents, base, identifier, any_scenario=any_scenario)
    overall = reporting(progress, "runs", runs) if runs else nullcontext(progress)
    with overall as told, held as folder, closing(Workers(workers, scheduler)) as pool:
        yield Batches(
            base=base,
            folder=folder,
            workers=pool,
            progress=False if runs and told is None else told,
            identifier=identifier,
            expected=runs,
        )
