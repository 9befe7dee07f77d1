"""Independent random streams from one seed.

Each use has a stream of its own, so changing one bidder leaves every other draw as it was.
"""

from enum import IntEnum

import numpy as np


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
