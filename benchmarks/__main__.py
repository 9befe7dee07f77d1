import os
import platform
import sys

from benchmarks import (
    commands,
    dashboard,
    history,
    markets,
    outside,
    rounds,
    scale,
    solvers,
    theory,
)

BENCHMARKS = {
    "commands": commands.as_a_user_waits,
    "quantecon": solvers.against_quantecon,
    "scan": solvers.against_a_full_scan,
    "scipy": solvers.against_scipy,
    "grids": solvers.grids_against_exact,
    "certified": solvers.certified_against_exact,
    "rounds": rounds.against_the_release,
    "history": history.against_by_holdings,
    "steps": outside.steps_a_second,
    "episodes": outside.memory,
    "openspiel": theory.against_open_spiel,
    "theory": theory.in_a_run,
    "dashboard": dashboard.step,
    "growth": markets.growth,
    "cats": scale.cats,
    "memory": scale.memory,
    "sweep": scale.two_workers,
}

if __name__ == "__main__":
    chosen = sys.argv[1:] or list(BENCHMARKS)
    if not set(chosen) <= set(BENCHMARKS):
        sys.exit(f"choose from: {' '.join(BENCHMARKS)}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| work | ours | against | theirs | ratio |\n" + "| --- " * 5 + "|")
    for name in chosen:
        for row in BENCHMARKS[name]():
            print("| " + " | ".join(row) + " |", flush=True)
