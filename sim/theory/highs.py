"""Calling HiGHS so that it keeps to a deadline, and Ctrl-C need not wait for it.

HiGHS cannot be interrupted, and looks at its clock only now and then. So it runs on a thread,
which is left to end at its own time limit when nobody waits for it any longer.
"""

import threading
import time
from concurrent.futures import Future, wait
from typing import Any

from scipy.optimize import milp

from policies.arrays import Floats
from sim.jobs.abandoned import abandon
from sim.jobs.interrupts import heed_interrupt

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 1.0  # for HiGHS to notice the deadline, and hand over what it has found


def milp_until(deadline: float, costs: Floats, **program: Any) -> Any:
    """The result of `milp` with no gap allowed, or None if it gave none in time.

    `deadline` is on the clock of `time.monotonic`.
    """
    seconds = deadline - time.monotonic()
    if seconds <= 0:
        return None
    result: Future[Any] = Future()

    def solve() -> None:
        try:
            options: Any = {"time_limit": seconds, "mip_rel_gap": 0}
            result.set_result(milp(costs, **program, options=options))
        except BaseException as error:
            result.set_exception(error)

    thread = threading.Thread(target=solve, name="HiGHS", daemon=True)
    thread.start()
    try:
        while not wait([result], _POLL_SECONDS).done:
            heed_interrupt()
            if time.monotonic() > deadline + _GRACE_SECONDS:
                return None
        return result.result()
    finally:
        if not result.done():
            abandon(thread, deadline)
