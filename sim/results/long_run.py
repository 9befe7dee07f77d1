"""95% intervals for a run's long-run means, where values or events are drawn each round.

The *long-run mean* of a figure is what it would average if this same run went on with the same
bidders. Another seed can lead learners elsewhere, which only a sweep shows.

The estimate is the mean of the n final rounds. Its variance is that of one round times τ / n,
where τ, the autocorrelation time, is how many rounds are worth one independent round. Both come
from the later half of the run. Learners also drift, more slowly than τ can show, so their interval
is widened by how far the figure has moved since the quarter of the run before that half.

`python -m benchmarks.coverage runs` measures the coverage.
"""

import math

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from policies.arrays import Floats
from scenarios.scenario import has_draws
from sim.results.tables.record import Record
from sim.results.uncertainty import Range
from sim.theory.intervals import NOT_NEGATIVE, Interval, Limits, within

LEAST_ROUNDS_OF_LEARNING = 2_000  # in shorter runs, drift cannot be told from noise

_LEAST_INDEPENDENT = 20  # rounds' worth in the later half. A trend or a slow cycle leaves fewer.
_LEAST_UNUSUAL = 10  # rounds of that half in which the figure is off its median
_BATCHES = 10
_LONG_ENOUGH = 20_000  # earlier rounds are not read, so that memory does not grow with the run


class LongRun:
    """The intervals of one run. Each is None where the run cannot support it."""

    def __init__(self, record: Record) -> None:
        self._record = record
        played, window = record.played, record.window
        steady = min(played - _last_turn(record) + 1, max(_LONG_ENOUGH, 2 * window))
        self._final = played - window + 1  # each of these is the first round of a stretch
        self._later_half = played - steady // 2 + 1
        self._quarter_before = played - 3 * steady // 4 + 1
        self._first = min(self._final, self._quarter_before)
        self._supported = has_draws(record.scenario) and window <= steady
        self._learning = False
        if self._supported:
            self._rounds = record.table("rounds", first=self._first).set_index("round")
            self._learning = bool((self._rounds["belief_drift"] > 0).any())
        if self._learning and steady < LEAST_ROUNDS_OF_LEARNING:
            self._supported = False

    def interval(self, column: str, limits: Limits) -> Range | None:
        """For a column of `rounds`."""
        return self._interval(self._rounds[column], limits) if self._supported else None

    def price_intervals(self) -> dict[str, Range | None]:
        """By resource, over the rounds in which it is sold."""
        if not self._supported:
            return {}
        sales = self._record.table("sales", first=self._first).set_index("round")
        by_resource = sales.groupby("resource", sort=False)["price"]
        return {str(name): self._interval(own.dropna(), NOT_NEGATIVE) for name, own in by_resource}

    def _interval(self, by_round: "pd.Series[float]", limits: Limits) -> Range | None:
        final = by_round.loc[self._final :].to_numpy(dtype=np.float64)
        later = np.asarray(by_round.loc[self._later_half :], dtype=np.float64)
        before = by_round.loc[self._quarter_before : self._later_half - 1].to_numpy(
            dtype=np.float64
        )
        if min(len(final), len(before)) < _LEAST_UNUSUAL or _unusual(later) < _LEAST_UNUSUAL:
            return None
        time = autocorrelation_time(later)
        if len(later) / time < _LEAST_INDEPENDENT:
            return None
        error = later.std(ddof=1) * math.sqrt(time / len(final))
        reach = stdtrit(_BATCHES - 1, 0.975) * error
        if self._learning:
            reach += abs(later.mean() - before.mean())
        if len(final) > len(later):  # it takes in early rounds, which may be unlike the rest
            reach += abs(later.mean() - final.mean())
        mean = float(final.mean())
        found = within(Interval(mean, mean - reach, mean + reach), limits, np.append(later, final))
        return float(found.low), float(found.high)


def _last_turn(record: Record) -> int:
    """The round since which the same bidders have played."""
    turns = [turn for b in record.scenario.bidders for turn in (b.joins, b.leaves or 1)]
    return max((turn for turn in turns if turn <= record.played), default=1)


def _unusual(series: Floats) -> int:
    if not len(series):
        return 0
    return int((~np.isclose(series, np.median(series), rtol=1e-9, atol=0)).sum())


def autocorrelation_time(series: Floats) -> float:
    """The larger of two estimates, and at least 1. The series must vary.

    Summing autocorrelations is the more precise, and the spread of a few long batches catches
    slow movements that are too faint for it.
    """
    means = [batch.mean() for batch in np.array_split(series, _BATCHES)]
    by_batches = np.var(means, ddof=1) * len(series) / _BATCHES / series.var(ddof=1)
    return max(_summed_autocorrelations(series), float(by_batches), 1.0)


def _summed_autocorrelations(series: Floats) -> float:
    """Geyer's rule: add them in pairs of lags, until a pair is not above 0."""
    spectrum = np.fft.rfft(series - series.mean(), 2 * len(series))
    covariances = np.fft.irfft(np.abs(spectrum) ** 2)[: len(series) // 2 * 2]
    pairs = (covariances / covariances[0]).reshape(-1, 2).sum(axis=1)
    leading = np.logical_and.accumulate(pairs > 0)
    return float(2 * pairs[leading].sum() - 1)
