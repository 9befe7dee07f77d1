"""The names under which our own classes, functions and modules enter a fingerprint.

Fingerprints are stored, so these must outlast any move of the code. They look like module paths
because folders in format 2 hold them so. Never change one; a new name needs no entry.
"""

from policies.kernels.sources import PACKAGES

_STORED_UNDER = {
    "agents.bidder": ["Bidder"],
    "agents.learners.base": ["Learner", "FixedLearner"],
    "agents.learners.by_holdings": ["ByHoldingsLearner"],
    "agents.learners.by_price": ["ByPriceLearner"],
    "agents.learners.gaussian": ["GaussianLearner", "AnnouncedLearner"],
    "agents.learners.histogram": ["HistogramLearner"],
    "agents.learners.mixture": ["MixtureLearner"],
    "agents.learners.settling": ["SettlingLearner"],
    "agents.observation": ["Observation", "Seen"],
    "agents.scripts": ["split", "random"],
    "agents.turn": ["Turn"],
    "policies.bounds": ["Bounds"],
    "policies.conditional": ["ByHoldings", "ByPrice"],
    "policies.errors": ["InputError", "TooLargeError"],
    "policies.evaluation": ["evaluate"],
    "policies.exact": ["Exact"],
    "policies.grid": ["Uniform", "VG1", "VG2", "Bends"],
    "policies.policy": ["Policy", "Solver"],
    "policies.prices": ["Gaussian", "Histogram", "Mixture"],
    "policies.problem": ["Problem"],
    "policies.utility": ["ExponentialUtility", "PowerUtility"],
    "policies.valuation": ["Bundle", "Event"],
    "scenarios.generator": ["PaperGenerator"],
    "scenarios.loading": ["load"],
    "scenarios.parts": ["BidderSpec", "EventSpec", "Redraw", "Resource"],
    "scenarios.scenario": ["ResolvedScenario", "Scenario"],
    "sim.market": ["Market", "exploitability"],
    "sim.rounds.rules": ["AuctionRule", "FirstPrice", "Sale", "SecondPrice", "Simultaneous"],
    "sim.running": ["run"],
    "sim.theory.equilibrium": ["equilibrium"],
    "sim.theory.optimum": ["optimum"],
    "sim.theory.vcg": ["vcg"],
}
_HOMES = {name: home for home, names in _STORED_UNDER.items() for name in names}


def stored_name(module: str, qualname: str) -> list[str]:
    """What stands for a library's class or function: its home, and its name there."""
    if module.partition(".")[0] not in PACKAGES:
        return [module, qualname]
    return [_HOMES.get(qualname.partition(".")[0], "seqauction"), qualname]
