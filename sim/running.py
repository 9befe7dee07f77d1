"""Playing a whole market, in memory or into a folder."""

import time
import warnings
from collections.abc import Callable
from pathlib import Path

from policies import InputError
from scenarios import Scenario
from scenarios.loading import Source, load
from sim.engine.seating import SettlingWarning
from sim.jobs.activity import doing
from sim.jobs.interrupts import postponed_interrupt
from sim.jobs.progress import Progress, ProgressChoice, reporting
from sim.market import Market
from sim.results.run import Run
from sim.results.tables.schema import Tables
from sim.storage.files import Location
from sim.storage.provenance import this_code
from sim.storage.run_folder import open_run, run_writer
from sim.storage.run_manifest import RunManifest, as_begun

# Rows are handed on at whichever comes first, which bounds both memory and lost work.
_PART_CELLS = 400_000
_PART_SECONDS = 2.0
# Past this size a checkpoint stretches both in proportion, and so keeps its share of the time.
_CHECKPOINT_BYTES = 4_000_000


def run(
    scenario: Source,
    out: Location | None = None,
    *,
    resume: bool = False,
    overwrite: bool = False,
    bids_every: int = 1,
    beliefs_every: int = 1,
    threads: int | None = None,
    progress: ProgressChoice = None,
) -> Run:
    """Play every round of a scenario.

    Args:
        scenario: A `Scenario`, a file, or a bundled scenario's name.
        out: A folder into which the tables stream. Without one, they are kept in memory.
        resume: Finish the run that the folder holds.
        overwrite: Replace the run that the folder holds.
        bids_every: Log the bids of every n-th round; 0 for none.
        beliefs_every: Likewise for the beliefs.
        threads: How many a large market plans on. By default, one for each core.
        progress: Whether to show a bar, or a function of the rounds done and their total. By
            default, a long run shows a bar in a notebook.

    Returns:
        The tables and their summary.

    Example:
        >>> import seqauction
        >>> run = seqauction.run(seqauction.load("transport").vary(rounds=5))
        >>> len(run.rounds), run.summary.optimal_welfare
        (5, 28.0)
    """
    if resume and overwrite:
        raise InputError("choose one of resume and overwrite")
    if out is None and resume:
        raise InputError("resuming needs the run's folder (--out)")
    logging = {"bids_every": bids_every, "beliefs_every": beliefs_every}
    chosen = load(scenario)
    with reporting(progress, "rounds", chosen.rounds) as tell, doing("setting up"):
        if out is not None:
            return _into_folder(chosen, Path(out), resume, overwrite, logging, threads, tell)
        market = Market(chosen, threads=threads, **logging)
        parts: dict[int, Tables] = {}
        _play(market, lambda part: parts.update({market.round: part}), tell)
    return Run(market.spec, parts, market.results().optimum, logging=logging, makers=[this_code()])


def _into_folder(
    scenario: Scenario,
    out: Path,
    resume: bool,
    overwrite: bool,
    logging: dict[str, int],
    threads: int | None,
    progress: Progress | None,
) -> Run:
    spec = as_begun(scenario, out) if resume else scenario.resolve()
    manifest = RunManifest(out, spec, logging)
    with manifest.watching(), warnings.catch_warnings():
        if resume and manifest.path.exists():
            warnings.simplefilter("ignore", SettlingWarning)
        market = Market(spec, threads=threads, **logging)
    with manifest.watching(), run_writer(manifest, resume=resume, overwrite=overwrite) as writer:
        if (snapshot := writer.snapshot()) is None:
            writer.commit(market.take_tables() or {}, market.snapshot())  # empty tables open too
        else:
            market.restore(snapshot)
        _play(market, lambda part: writer.commit(part, market.snapshot()), progress)
        stored = open_run(out)
    # The market's scenario has any Python objects, which the folder cannot hold.
    parts, makers = stored.record.parts, stored.origin.makers
    return Run(market.spec, parts, stored.optimum, out, logging=logging, makers=makers)


def _play(market: Market, keep: Callable[[Tables], int | None], progress: Progress | None) -> None:
    """`keep` returns the bytes of the checkpoint that it wrote, if it wrote one."""
    cells = _PART_CELLS
    total, due = market.spec.rounds, time.monotonic() + _PART_SECONDS
    with postponed_interrupt() as interrupt, doing("playing rounds"):
        while market.round < total:
            market.step()
            stopping = interrupt.is_set()
            now = stopping or market.round == total or time.monotonic() > due
            if part := market.take_tables(at_least=0 if now else cells):
                stretch = max((keep(part) or 0) / _CHECKPOINT_BYTES, 1)
                cells = int(stretch * _PART_CELLS)
                due = time.monotonic() + stretch * _PART_SECONDS
            if stopping:
                break
            if progress is not None:
                progress(market.round, total)
