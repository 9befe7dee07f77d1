"""Regression with random effects, whose variances are learnt from the data.

    target = the level of the lot's sale + the sum of its terms' effects + noise

Each term's coefficients are normal around 0. Given their variances, the posterior means solve one
sparse ridge system. The variances come from MacKay's fixed point for the marginal likelihood: the
sum of a term's squared coefficients, over the number of them that the data determine. Posterior
variances treat the terms as independent, which keeps the work linear in the number of groups.
`beliefs` corrects what that misses, by the errors on lots that were held out.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg
from scipy.special import expit, logit

from policies.arrays import Floats
from sim.buying.prices.learning.effects import Curve, Effects, Features, Groups, Prediction
from sim.buying.prices.learning.terms import Term, identity, indicators, terms_for

_LEVEL_VARIANCE = 1e3  # as good as no prior
_LEAST_NOISE = 1e-6
_MOST_STEPS = 40
_SETTLED = 0.02  # the largest change in a log variance or in log odds
_ODDS_GUESS = 0.05  # the variance of effects on the log odds, before any data


class Variances(NamedTuple):
    noise: float
    terms: Floats  # the first is that of the levels


class _System(NamedTuple):
    """The normal equations, without the prior and for a noise of 1."""

    gram: sparse.csr_array
    moments: Floats


@dataclass(frozen=True)
class Posterior:
    """Of the coefficients, with the prior that it came from."""

    means: Floats
    variances: Floats
    prior: Variances


class Regression:
    """The terms of some lots, ready to be fitted to any target.

    Args:
        features: The lots' columns.
        sales: For each lot, the number of its sale from 0. Each sale has a level of its own.
    """

    def __init__(self, features: Features, sales: np.ndarray) -> None:
        self._sales = int(sales.max()) + 1
        self._named = terms_for(features)
        levels = Term(indicators(sales, self._sales), identity(self._sales))
        self._terms = [levels, *self._named]
        self._weights = sparse.csr_array(sparse.hstack([term.weights for term in self._terms]))
        self._transposed = sparse.csr_array(self._weights.T)
        self._basis = sparse.csr_array(sparse.block_diag([term.basis for term in self._terms]))
        self._squares = [term.basis.power(2) for term in self._terms]
        sizes = [term.basis.shape[1] for term in self._terms]
        self._term_of = np.repeat(np.arange(len(sizes)), sizes)  # for each coefficient
        self._starts = np.cumsum(sizes)[:-1]

    def fit(self, target: Floats, guess: float) -> Posterior:
        """`guess` is a term's variance over the noise's. It counts as much as one group does."""
        ones = np.ones(len(target))
        system = _System(self._whole_gram, self._moments(target))
        total = max(float(np.var(target)), _LEAST_NOISE)
        posterior = self._solve(system, self._first_prior(total, guess * total))
        for _ in range(_MOST_STEPS):
            determined = self._determined(posterior, ones / posterior.prior.noise)
            errors = target - self._means(posterior)
            # One more error, as large as with no effects, keeps a few lots from fitting exactly.
            noise = (np.sum(errors**2) + total) / (len(target) - determined.sum() + 1)
            prior = Variances(noise, self._term_variances(posterior, determined, guess * noise))
            is_settled = _is_close(prior, posterior.prior)
            posterior = self._solve(system, prior, start=posterior)
            if is_settled:
                break
        return posterior

    def fit_odds(self, happened: np.ndarray) -> Posterior:
        """A logistic regression, by reweighted least squares. It must have happened to some."""
        log_odds = np.full(len(happened), logit(happened.mean()))
        prior = self._first_prior(1.0, _ODDS_GUESS)
        posterior = None
        for _ in range(_MOST_STEPS):
            chances = np.clip(expit(log_odds), 1e-4, 1 - 1e-4)
            precisions = chances * (1 - chances)
            target = log_odds + np.clip((happened - chances) / precisions, -1e4, 1e4)
            system = _System(self._gram(precisions), self._moments(target * precisions))
            posterior = self._solve(system, prior, start=posterior)
            change = self._means(posterior) - log_odds
            log_odds += np.clip(change, -2, 2)  # a full step can overshoot where chances are small
            determined = self._determined(posterior, precisions)
            prior = Variances(1.0, self._term_variances(posterior, determined, _ODDS_GUESS))
            if np.abs(change).max() < _SETTLED:
                break
        assert posterior is not None
        return posterior

    def held_out(self, target: Floats, folds: np.ndarray, fitted: Posterior) -> Prediction:
        """Each lot's prediction from the other folds. A sale that they lack has a level of 0."""
        mean, variance = np.zeros(len(target)), np.zeros(len(target))
        moments = self._moments(target)
        for fold in np.unique(folds):
            is_held = folds == fold
            rest = _System(
                gram=self._whole_gram - self._gram(is_held.astype(float)),
                moments=moments - self._moments(target * is_held),
            )
            posterior = self._solve(rest, fitted.prior)
            mean[is_held] = self._means(posterior)[is_held]
            variance[is_held] = self._lot_variances(posterior)[1:].sum(axis=0)[is_held]
        return Prediction(mean, variance)

    def levels(self, posterior: Posterior) -> Prediction:
        """Of each sale."""
        return Prediction(posterior.means[: self._sales], posterior.variances[: self._sales])

    def effects(self, posterior: Posterior, level: float) -> Effects:
        means = np.split(posterior.means, self._starts)
        variances = np.split(posterior.variances, self._starts)
        parts = [
            term.fitted(
                effects=term.basis @ means[index],
                variances=self._squares[index] @ variances[index],
                prior_variance=float(posterior.prior.terms[index]),
            )
            for index, term in enumerate(self._named, 1)
        ]
        return Effects(
            level=level,
            groups=[part for part in parts if isinstance(part, Groups)],
            curves=[part for part in parts if isinstance(part, Curve)],
        )

    def _first_prior(self, noise: float, variance: float) -> Variances:
        return Variances(noise, np.array([_LEVEL_VARIANCE] + [variance] * len(self._named)))

    @cached_property
    def _whole_gram(self) -> sparse.csr_array:
        return self._gram(np.ones(self._weights.shape[0]))

    def _gram(self, precisions: Floats) -> sparse.csr_array:
        weighted = self._transposed.copy()
        weighted.data *= precisions[weighted.indices]
        weighted.eliminate_zeros()
        return sparse.csr_array(self._basis.T.tocsr() @ (weighted @ self._weights @ self._basis))

    def _moments(self, target: Floats) -> Floats:
        return np.asarray(self._basis.T @ (self._transposed @ target))

    def _solve(
        self, system: _System, prior: Variances, start: Posterior | None = None
    ) -> Posterior:
        ridge = prior.noise / prior.terms[self._term_of]
        diagonal = system.gram.diagonal() + ridge
        shape = system.gram.shape
        means, _ = cg(
            LinearOperator(shape, lambda x: system.gram @ x + ridge * x, dtype=float),
            system.moments,
            x0=None if start is None else start.means,
            rtol=1e-6,
            maxiter=1_000,
            M=LinearOperator(shape, lambda x: x / diagonal, dtype=float),
        )
        return Posterior(means, prior.noise / diagonal, prior)

    def _means(self, posterior: Posterior) -> Floats:
        return np.asarray(self._weights @ (self._basis @ posterior.means))

    def _lot_variances(self, posterior: Posterior) -> Floats:
        """Terms x lots."""
        variances = np.split(posterior.variances, self._starts)
        parts = zip(self._terms, self._squares, variances, strict=True)
        return np.array([term.weights @ (squares @ own) for term, squares, own in parts])

    def _determined(self, posterior: Posterior, precisions: Floats) -> Floats:
        """For each term, how many coefficients the data determine: its lots' total leverage."""
        alone = np.minimum(self._lot_variances(posterior) * precisions, 0.999)
        odds = alone / (1 - alone)
        shared = odds / (1 + odds.sum(axis=0))  # terms compete for a lot that few others resemble
        return np.asarray(shared.sum(axis=1) * [term.free_share for term in self._terms])

    def _term_variances(self, posterior: Posterior, determined: Floats, guess: float) -> Floats:
        squares = np.bincount(self._term_of, posterior.means**2)
        variances = (squares + guess) / (determined + 1)
        return np.array([_LEVEL_VARIANCE, *variances[1:]])


def _is_close(new: Variances, old: Variances) -> bool:
    ratios = np.append(new.terms / old.terms, new.noise / old.noise)
    return bool(np.abs(ratios - 1).max() < _SETTLED)
