"""Learners by the names that scenarios and flags use."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from agents.learners.base import FixedLearner, Learner, settings_in_use
from agents.learners.by_commitment import ByCommitmentLearner
from agents.learners.by_history import ByHistoryLearner
from agents.learners.by_holdings import ByHoldingsLearner
from agents.learners.by_price import ByPriceLearner
from agents.learners.gaussian import AnnouncedLearner, GaussianLearner
from agents.learners.histogram import HistogramLearner
from agents.learners.mixture import MixtureLearner
from agents.learners.settling import SettlingLearner
from policies.errors import InputError, unknown

LEARNERS: dict[str, Any] = {
    "by_holdings": ByHoldingsLearner,
    "by_commitment": ByCommitmentLearner,
    "by_history": ByHistoryLearner,
    "by_price": ByPriceLearner,
    "settling": SettlingLearner,
    "gaussian": GaussianLearner,
    "announced": AnnouncedLearner,
    "histogram": HistogramLearner,
    "mixture": MixtureLearner,
    "fixed": FixedLearner,
}


def learner_from(description: str | Mapping[str, Any]) -> Learner:
    """A learner from `gaussian`, `gaussian:weight=0.2:sd_floor=0.1`, or a table with a `name`."""
    settings = (
        read_settings(description, "learner", "gaussian:weight=0.2")
        if isinstance(description, str)
        else dict(description)
    )
    name = settings.pop("name", None)
    if name is None:
        raise InputError('a learner\'s table needs a name, as in { name = "gaussian" }')
    if not isinstance(name, str) or name not in LEARNERS:
        raise InputError(unknown("learner", name, LEARNERS))
    known = [field.name for field in fields(LEARNERS[name])]
    for setting in settings:
        if setting not in known:
            raise InputError(unknown(f"{name} setting", setting, known))
    learner: Learner = LEARNERS[name](**settings)
    return learner


def learner_table(learner: Learner) -> dict[str, Any] | None:
    """The name and every setting of a built-in learner; None for a user's own."""
    for name, kind in LEARNERS.items():
        if type(learner) is kind:
            return {"name": name} | settings_in_use(learner)
    return None


def read_settings(text: str, kind: str, example: str) -> dict[str, Any]:
    """`name:setting=number:...` as a table."""
    name, *pairs = text.strip().split(":")
    settings: dict[str, Any] = {"name": name}
    for pair in pairs:
        setting, _, number = pair.partition("=")
        try:
            settings[setting] = _number_or_truth(number)
        except ValueError:
            raise InputError(
                f"cannot read {pair!r} in {kind} {text!r}; write it as in {example!r}"
            ) from None
    return settings


def _number_or_truth(word: str) -> float:
    if word.lower() in ("true", "false"):
        return word.lower() == "true"
    return int(word) if word.isdigit() else float(word)
