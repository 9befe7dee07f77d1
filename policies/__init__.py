"""One bidder's planning problem, and the solvers for it. Useful without the rest."""

from policies.bounds import Bounds
from policies.conditional import ByHoldings, ByPrice
from policies.errors import InputError, TooLargeError
from policies.evaluation import evaluate
from policies.exact import Exact
from policies.grid import VG1, VG2, Bends, Uniform
from policies.policy import PASS, Policy, Solver
from policies.prices import Gaussian, Histogram, Mixture
from policies.problem import Problem
from policies.utility import ExponentialUtility, PowerUtility
from policies.valuation import Bundle, Event

__all__ = [
    "PASS",
    "VG1",
    "VG2",
    "Bends",
    "Bounds",
    "Bundle",
    "ByHoldings",
    "ByPrice",
    "Event",
    "Exact",
    "ExponentialUtility",
    "Gaussian",
    "Histogram",
    "InputError",
    "Mixture",
    "Policy",
    "PowerUtility",
    "Problem",
    "Solver",
    "TooLargeError",
    "Uniform",
    "evaluate",
]
