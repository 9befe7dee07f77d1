"""Running markets, measuring them, and showing the results."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sim.experiments.comparison import compare
    from sim.experiments.explanation import explain
    from sim.experiments.market_designs import designs
    from sim.experiments.reproduction import reproduce
    from sim.experiments.sweeps import sweep
    from sim.market import Market, exploitability
    from sim.reports import plots
    from sim.reports.writing import report
    from sim.results import Run
    from sim.rounds.rules import AuctionRule, FirstPrice, Sale, SecondPrice, Simultaneous
    from sim.running import run
    from sim.storage.export import export_csv
    from sim.storage.run_folder import open_run
    from sim.theory.equilibrium import equilibrium
    from sim.theory.optimum import optimum
    from sim.theory.vcg import vcg

__all__ = [
    "AuctionRule",
    "FirstPrice",
    "Market",
    "Run",
    "Sale",
    "SecondPrice",
    "Simultaneous",
    "compare",
    "designs",
    "equilibrium",
    "explain",
    "exploitability",
    "export_csv",
    "open_run",
    "optimum",
    "plots",
    "report",
    "reproduce",
    "run",
    "sweep",
    "vcg",
]

_HOMES = {
    "AuctionRule": "sim.rounds.rules",
    "FirstPrice": "sim.rounds.rules",
    "Market": "sim.market",
    "Sale": "sim.rounds.rules",
    "SecondPrice": "sim.rounds.rules",
    "Simultaneous": "sim.rounds.rules",
    "designs": "sim.experiments.market_designs",
    "equilibrium": "sim.theory.equilibrium",
    "exploitability": "sim.market",
    "Run": "sim.results",
    "compare": "sim.experiments.comparison",
    "explain": "sim.experiments.explanation",
    "export_csv": "sim.storage.export",
    "open_run": "sim.storage.run_folder",
    "optimum": "sim.theory.optimum",
    "report": "sim.reports.writing",
    "reproduce": "sim.experiments.reproduction",
    "run": "sim.running",
    "vcg": "sim.theory.vcg",
    "sweep": "sim.experiments.sweeps",
}


def __getattr__(name: str) -> Any:
    # Names load when first used, so that `seqauction --help` imports neither Mesa nor Numba.
    if name == "plots":
        return import_module("sim.reports.plots")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
