"""The public names of `sim`, `scenarios`, `agents` and `policies`, in one place."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "PASS",
    "VG1",
    "VG2",
    "AnnouncedLearner",
    "AuctionRule",
    "Bends",
    "Bidder",
    "BidderSpec",
    "Bounds",
    "Bundle",
    "ByHoldings",
    "ByHoldingsLearner",
    "ByPrice",
    "ByPriceLearner",
    "Event",
    "Exact",
    "ExponentialUtility",
    "FirstPrice",
    "FixedLearner",
    "Gaussian",
    "GaussianLearner",
    "Histogram",
    "HistogramLearner",
    "InputError",
    "Learner",
    "Market",
    "Mixture",
    "MixtureLearner",
    "Observation",
    "PaperGenerator",
    "Policy",
    "PowerUtility",
    "Problem",
    "Redraw",
    "ResolvedScenario",
    "Resource",
    "Run",
    "Sale",
    "Scenario",
    "SecondPrice",
    "Seen",
    "SettlingLearner",
    "Simultaneous",
    "Solver",
    "TooLargeError",
    "Turn",
    "Uniform",
    "compare",
    "designs",
    "equilibrium",
    "evaluate",
    "explain",
    "exploitability",
    "export_csv",
    "load",
    "open_run",
    "optimum",
    "plots",
    "report",
    "reproduce",
    "run",
    "sweep",
    "vcg",
]

if TYPE_CHECKING:
    from agents import (
        AnnouncedLearner,
        Bidder,
        ByHoldingsLearner,
        ByPriceLearner,
        FixedLearner,
        GaussianLearner,
        HistogramLearner,
        Learner,
        MixtureLearner,
        Observation,
        Seen,
        SettlingLearner,
        Turn,
    )
    from policies import (
        PASS,
        VG1,
        VG2,
        Bends,
        Bounds,
        Bundle,
        ByHoldings,
        ByPrice,
        Event,
        Exact,
        ExponentialUtility,
        Gaussian,
        Histogram,
        InputError,
        Mixture,
        Policy,
        PowerUtility,
        Problem,
        Solver,
        TooLargeError,
        Uniform,
        evaluate,
    )
    from scenarios import (
        BidderSpec,
        PaperGenerator,
        Redraw,
        ResolvedScenario,
        Resource,
        Scenario,
        load,
    )
    from sim import (
        AuctionRule,
        FirstPrice,
        Market,
        Run,
        Sale,
        SecondPrice,
        Simultaneous,
        compare,
        designs,
        equilibrium,
        explain,
        exploitability,
        export_csv,
        open_run,
        optimum,
        plots,
        report,
        reproduce,
        run,
        sweep,
        vcg,
    )

    __version__: str
else:  # hidden from type checkers, which would take any misspelt name for one of these

    def __getattr__(name):
        if name == "__version__":
            return import_module("importlib.metadata").version("seqauction")
        if name in __all__:
            for home in "sim", "policies", "agents", "scenarios":  # the quickest to import first
                if name in (package := import_module(home)).__all__:
                    return getattr(package, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return [*__all__, "__version__"]
