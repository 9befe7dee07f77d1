"""A belief for each list of winners so far.

Who won decides what later resources cost. A bidder who knows that can bid to keep a resource from
a rival, and its trials show it the ways that it would otherwise never go.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from agents.learners.base import Learner
from agents.learners.trials import Trial, random_trial
from agents.observation import NamedBids, Observation
from agents.turn import Memory
from policies import Gaussian, InputError, Problem
from policies.arrays import Ints
from policies.beliefs.base import Beliefs, Dependence
from policies.beliefs.by_history import ByHistory
from policies.beliefs.winners_tree import WinnersTree
from policies.kernels.by_history import UNSOLD, refit_nodes, refit_shared

_MOST_EARLY_TRIALS = 0.2  # the share of the first rounds
_SHARED_ROUNDS, _SHARED_START, _LEAST_SHARED_WEIGHT = 40, 200, 0.002
_NODES_PER_ROUND = 4  # the whole plan is made again as often as this many nodes a round pay for


@dataclass(frozen=True)
class ByHistoryLearner(Learner):
    """Learns the best rival bid, and who makes it, for each list of winners so far.

    It needs fixed values, sequential first-price auctions and `named` disclosure, and takes tens
    of thousands of rounds. It takes part in every auction, and now and then makes a trial.

    Args:
        weight: The share of the gap by which a best rival bid moves the mean.
        surprise: The most that a gap counts for, in ticks, unless it confirms the one before.
        sd: Of every belief, in ticks.
        rival_weight: The weight of the latest round in the belief about who the top rival is.
        trials: The share of its rounds in which a bidder makes a trial, in the long run.
        early_trials: In its n-th round the share is this over n, if that is more; at most 0.2.
        max_nodes: The most lists of winners that a bidder keeps. It then forgets the stalest half.

    Example:
        >>> import seqauction
        >>> learner = seqauction.ByHistoryLearner(trials=0.02)
        >>> market = seqauction.load("transport").vary(learner=learner, disclosure="named")
    """

    beliefs_depend_on = frozenset({Dependence.WINNERS})
    needs_long_runs = True

    weight: float = 0.5
    surprise: float = 0.3
    sd: float = 0.4
    rival_weight: float = 0.1
    trials: float = 0.01
    early_trials: float = 1_000
    max_nodes: int = 100_000

    def __post_init__(self) -> None:
        for setting in "weight", "rival_weight", "trials":
            self._require(setting, 0, 1)
        for setting in "surprise", "early_trials":
            self._require(setting, 0)
        self._require("sd", 0.01, 1e6)
        self._require("max_nodes", 2, 1e9)
        if not isinstance(self.max_nodes, int):
            raise InputError(f"max_nodes must be a whole number, got {self.max_nodes!r}")

    def first_beliefs(
        self, name: str, problem: Problem, priors: Mapping[str, Gaussian]
    ) -> ByHistory:
        """Of the bidder with this name, before its first round."""
        return ByHistory(WinnersTree(problem, name, self.max_nodes), self.sd, priors)

    def draw_trial(self, beliefs: ByHistory, rng: np.random.Generator) -> Trial | None:
        """How the bidder departs from its plan in the coming round, if it does."""
        early_share = min(self.early_trials / (beliefs.rounds + 1), _MOST_EARLY_TRIALS)
        if rng.random() < max(self.trials, early_share):
            return random_trial(beliefs.problem, rng)
        return None

    def refit(self, beliefs: Beliefs, seen: Observation, memory: Memory) -> Beliefs:
        """Unlike other learners, it changes the beliefs in place: a tree is too large to copy."""
        if type(beliefs) is not ByHistory:
            raise InputError("the learner 'by_history' refits only its own `first_beliefs`")
        beliefs.rounds += 1
        tree, rounds = beliefs.tree, beliefs.rounds
        winners, bids, rivals = _observed_bids(seen, beliefs)
        beliefs.make_room_for(winners)
        path = beliefs.last_path = tree.grow(winners)

        steps = float(self.weight), float(self.surprise), float(self.rival_weight)
        outdated = refit_nodes(tree.tables, path, bids, rivals, *steps, rounds)
        shared_weight = max(_SHARED_ROUNDS / (_SHARED_START + rounds), _LEAST_SHARED_WEIGHT)
        nodes = tree.tables.nodes
        refit_shared(nodes, path, bids, beliefs.by_state, beliefs.overall, shared_weight)

        if (rounds - beliefs.planned_all_in) * _NODES_PER_ROUND >= tree.size:
            beliefs.plan_all()
        elif outdated:
            beliefs.plan_path(path[:outdated])
        return beliefs


def _observed_bids(seen: Observation, beliefs: ByHistory) -> tuple[Ints, Ints, Ints]:
    """By stage: the winner's column in the tree, the best rival bid in ticks, and its bidder's.

    No rival bid counts as one a tick below the reserve, by which the resource goes unsold.
    """
    tree, tick = beliefs.tree, seen.problem.tick
    columns, winners, bids, rivals = tree.columns, [], [], []
    for (resource, auction), floor in zip(seen.auctions.items(), beliefs.floors, strict=True):
        named = seen.named[resource]
        name, bid = named.winner, auction.rival
        winner = rival = columns[name] if name in columns else tree.column_of(name)
        if bid is None:
            rival = UNSOLD
        elif auction.won:
            rival = tree.column_of(_runner_up(named, bid))
        winners.append(winner)
        bids.append(floor - 1 if bid is None else round(bid / tick))
        rivals.append(rival)
    return np.array(winners), np.array(bids), np.array(rivals)


def _runner_up(named: NamedBids, bid: float) -> str:
    """The first of the losers who bid so much."""
    return next(name for name, own in named.bids if own == bid and name != named.winner)
