"""Independent random streams from one seed.

Each use has a stream of its own, so changing one bidder leaves every other draw as it was.
"""

from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from policies.arrays import Floats
from scenarios.resolving.kernels import first_uniforms, seed_words


class Stream(IntEnum):
    """These numbers fix what a seed means: add to them, and never change one."""

    PRIORS = 0
    BUNDLES = 1
    ORDER = 2
    TIES = 3
    BIDDER = 4
    VALUES = 5
    EVENTS = 6
    EXPLOITABILITY = 7
    PRIVATE_EQUILIBRIUM = 21
    ARRANGEMENT_MOVES = 22
    ARRANGEMENT_SEEDS = 23
    UNKNOWN_BELIEFS = 24
    UNKNOWN_VALUES = 25


def stream(seed: int, use: Stream, *indices: int) -> np.random.Generator:
    """`indices` tell apart the streams of one use, such as by seat and round."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(use, *indices)))


class RoundStream:
    """The first draws of `stream(seed, use, seat, round)`, but quicker: see `kernels`.

    Each call starts from the stream's beginning, so take all that is needed in one.
    """

    def __init__(self, seed: int, use: Stream, seat: int, round: int) -> None:
        self._key = seed, int(use), seat, round

    def random(self, size: int) -> Floats:
        return first_uniforms(*self._key, size)

    def normal(self, loc: float, scale: float, size: int) -> Floats:
        hashed: Any = _Hashed(seed_words(*self._key))
        return np.random.Generator(np.random.PCG64(hashed)).normal(loc, scale, size)


class _Hashed(np.random.bit_generator.ISeedSequence):
    """Hands a bit generator the words that were worked out for it."""

    def __init__(self, words: NDArray[np.uint64]) -> None:
        self._words = words

    def generate_state(self, n_words: int, dtype: Any = None) -> NDArray[np.uint64]:
        return self._words
