"""Bidders, and the learners and scripts that drive them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from agents.learners.base import FixedLearner, Learner
from agents.learners.by_commitment import ByCommitmentLearner
from agents.learners.by_history import ByHistoryLearner
from agents.learners.by_holdings import ByHoldingsLearner
from agents.learners.by_price import ByPriceLearner
from agents.learners.gaussian import AnnouncedLearner, GaussianLearner
from agents.learners.histogram import HistogramLearner
from agents.learners.mixture import MixtureLearner
from agents.learners.settling import SettlingLearner
from agents.observation import Observation, Seen
from agents.turn import Turn

if TYPE_CHECKING:
    from agents.bidders.bidder import Bidder

__all__ = [
    "AnnouncedLearner",
    "Bidder",
    "ByCommitmentLearner",
    "ByHistoryLearner",
    "ByHoldingsLearner",
    "ByPriceLearner",
    "FixedLearner",
    "GaussianLearner",
    "HistogramLearner",
    "Learner",
    "MixtureLearner",
    "Observation",
    "Seen",
    "SettlingLearner",
    "Turn",
]


def __getattr__(name: str) -> Any:
    # Mesa takes a second to import, and reading a scenario should not wait for it.
    if name == "Bidder":
        return import_module("agents.bidders.bidder").Bidder
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
