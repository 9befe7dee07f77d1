"""One bidder's planning problem, and the solvers for it. Useful without the rest."""

from policies.beliefs.by_holdings import ByHoldings
from policies.beliefs.by_price import ByPrice
from policies.beliefs.distributions import Gaussian, Histogram, Mixture
from policies.errors import InputError, TooLargeError
from policies.kernels.inputs import PASS
from policies.problem.bundles import Bundle, Event
from policies.problem.problem import Problem
from policies.problem.quotas import Quota
from policies.problem.utility import ExponentialUtility, PowerUtility
from policies.solvers.bounds import Bounds
from policies.solvers.certificate import certified_loss
from policies.solvers.evaluation import evaluate
from policies.solvers.exact import Exact
from policies.solvers.grid import VG1, VG2, Bends, Uniform
from policies.solvers.policy import Policy, Solver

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
    "Quota",
    "Solver",
    "TooLargeError",
    "Uniform",
    "certified_loss",
    "evaluate",
]
