"""Slow, obvious answers that share no code with the solvers."""

import functools
import itertools

import numpy as np
import scipy.sparse
from scipy.special import ndtr

from policies import Gaussian, Mixture


def chance(belief, bid):
    if isinstance(belief, Gaussian):
        return ndtr((bid - belief.mean) / belief.sd)
    if isinstance(belief, Mixture):
        return sum(w * chance(p, bid) for w, p in zip(belief.weights, belief.parts, strict=True))
    pairs = zip(belief.prices, belief.weights, strict=True)
    return sum(w * (belief.tie_share if abs(p - bid) < 1e-9 else p < bid) for p, w in pairs)


def worth(bundles, holdings):
    return max((b.value for b in bundles if set(b.resources) <= set(holdings)), default=0.0)


def brute_force(problem, beliefs, policy=None):
    """V(stage, holdings, ticks) over raw holdings: the optimum, or what `policy` earns."""
    tick = problem.tick

    @functools.cache
    def value(stage, holdings, ticks):
        if stage == len(problem.resources):
            return worth(problem.bundles, holdings) + problem.money_utility(ticks * tick)
        name, lost = problem.resources[stage], value(stage + 1, holdings, ticks)

        def q(bid):
            wins = chance(beliefs[name], bid * tick)
            return wins * value(stage + 1, holdings | {name}, ticks - bid) + (1 - wins) * lost

        if policy is None:
            return max(lost, *map(q, range(ticks + 1)))
        bid = policy.bid(stage, holdings, ticks * tick)
        return lost if bid is None else q(round(bid / tick))

    return value


def every_state(problem):
    for stage in range(len(problem.resources) + 1):
        for size in range(stage + 1):
            for holdings in itertools.combinations(problem.resources[:stage], size):
                for ticks in range(problem.levels):
                    yield stage, frozenset(holdings), ticks


def best_welfare(wants):
    """By trying every choice of a bundle, or none, for each bidder."""
    best = 0.0
    for choice in itertools.product(*([None, *bundles] for bundles in wants)):
        taken = [bundle for bundle in choice if bundle]
        used = [name for bundle in taken for name in bundle.resources]
        if len(used) == len(set(used)):
            best = max(best, sum(bundle.value for bundle in taken))
    return best


def as_discrete_dp(problem, beliefs):
    """The merged states as QuantEcon's sparse DiscreteDP, its horizon, and its final values."""
    from quantecon.markov import DiscreteDP

    graph, levels = problem.graph, problem.levels
    money, action = np.tril_indices(levels, 1, levels + 1)  # action 0 passes; a bids a − 1
    states, actions, wins, losses, chances = [], [], [], [], []
    for state in range(len(graph)):
        if state < len(graph.win):
            belief = beliefs[problem.resources[graph.stage[state]]]
            states.append(state * levels + money)
            actions.append(action)
            wins.append(graph.win[state] * levels + money - np.maximum(action - 1, 0))
            losses.append(graph.lose[state] * levels + money)
            chances.append(np.where(action > 0, chance(belief, (action - 1) * problem.tick), 0))
        else:  # final states stay where they are
            stay = state * levels + np.arange(levels)
            for column, entry in (states, stay), (wins, stay), (losses, stay), (actions, 0 * stay):
                column.append(entry)
            chances.append(np.zeros(levels))
    states, actions, wins, losses, chances = map(
        np.concatenate, (states, actions, wins, losses, chances)
    )
    pairs = np.tile(np.arange(len(states)), 2)
    entries = (np.concatenate([chances, 1 - chances]), (pairs, np.concatenate([wins, losses])))
    moves = scipy.sparse.csr_matrix(entries, shape=(len(states), len(graph) * levels))
    moves.eliminate_zeros()
    kept = [problem.money_utility(ticks * problem.tick) for ticks in range(levels)]
    final = (graph.worth[:, None] + kept).ravel()
    return (
        DiscreteDP(np.zeros(len(states)), moves, 1.0, states, actions),
        len(problem.useful),
        final,
    )
