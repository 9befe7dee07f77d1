"""Running markets, measuring them, and showing the results."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sim.engine.rules import AuctionRule, FirstPrice, Sale, SecondPrice, Simultaneous
    from sim.explanation import explain
    from sim.market import Market, exploitability
    from sim.results.run import Run
    from sim.running import run
    from sim.storage.export import export_csv
    from sim.storage.run_folder import open_run
    from sim.studies.comparison import compare
    from sim.studies.designs import designs
    from sim.studies.reproduction import reproduce
    from sim.studies.sweep import sweep
    from sim.theory.equilibrium import equilibrium
    from sim.theory.optimum import optimum
    from sim.theory.vcg import vcg
    from sim.views import plots
    from sim.views.pages.writing import report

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
    "AuctionRule": "sim.engine.rules",
    "FirstPrice": "sim.engine.rules",
    "Market": "sim.market",
    "Sale": "sim.engine.rules",
    "SecondPrice": "sim.engine.rules",
    "Simultaneous": "sim.engine.rules",
    "designs": "sim.studies.designs",
    "equilibrium": "sim.theory.equilibrium",
    "exploitability": "sim.market",
    "Run": "sim.results.run",
    "compare": "sim.studies.comparison",
    "explain": "sim.explanation",
    "export_csv": "sim.storage.export",
    "open_run": "sim.storage.run_folder",
    "optimum": "sim.theory.optimum",
    "report": "sim.views.pages.writing",
    "reproduce": "sim.studies.reproduction",
    "run": "sim.running",
    "vcg": "sim.theory.vcg",
    "sweep": "sim.studies.sweep",
}


def __getattr__(name: str) -> Any:
    # Names load when first used, so that `seqauction --help` imports neither Mesa nor Numba.
    if name == "plots":
        return import_module("sim.views.plots")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
