"""The `seqauction` command, which then prints the share of its CPU time that went to measuring."""

import json
import time
from contextlib import suppress
from pkgutil import resolve_name

from sim.cli import main
from sim.jobs.startup import load_libraries

_MEASURING = [
    ("exploitability", "sim.market", "gains_in_run"),
    ("optimum", "sim.theory.benchmark:Benchmark", "follow"),
    ("optimum", "sim.theory.benchmark", "best_allocation"),
    ("summary", "sim.results.run", "summarise"),
]


class _Stopwatch:
    def __init__(self):
        self.seconds = {part: 0.0 for part, _, _ in _MEASURING}
        self._running = False

    def timed(self, part, function):
        def timed_function(*args, **kwargs):
            if self._running:
                return function(*args, **kwargs)
            self._running, start = True, time.process_time()
            try:
                return function(*args, **kwargs)
            finally:
                self._running = False
                self.seconds[part] += time.process_time() - start

        return timed_function


if __name__ == "__main__":
    load_libraries()
    # Numba sets itself up when the first kernel is called. Playing needs that too, so it is done
    # here, and not charged to the first measurement.
    resolve_name("policies.kernels.chances:normal_cdf")(0.0)
    stopwatch = _Stopwatch()
    for part, place, name in _MEASURING:
        owner = resolve_name(place)
        setattr(owner, name, stopwatch.timed(part, getattr(owner, name)))
    with suppress(SystemExit):
        main()
    shares = {part: seconds / time.process_time() for part, seconds in stopwatch.seconds.items()}
    assert all(shares.values()), "a part of measuring was never reached"
    print(json.dumps(shares))
