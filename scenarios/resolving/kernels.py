"""NumPy's SeedSequence hash, compiled. A test holds it to NumPy's own.

A bidder with redrawn values needs a new stream each round. With NumPy's hash, a round of the
bundled `private` market measured 20% slower: 1.00 ms against 0.84 ms.
"""

import numpy as np
from numpy.typing import NDArray

from policies.kernels.jit import kernel

_WORD = 0xFFFFFFFF


@kernel
def _hashed(value: int, key: int, factor: int) -> tuple[int, int]:
    """A 32-bit word scrambled, and the next key."""
    onward = key * factor & _WORD
    value = (value ^ key) * onward & _WORD
    return value ^ value >> 16, onward


@kernel
def seed_words(seed: int, use: int, seat: int, round: int) -> NDArray[np.uint64]:
    """What `SeedSequence(seed, spawn_key=(use, seat, round))` gives a PCG64."""
    pool, key = np.array([seed & _WORD, seed >> 32, 0, 0, use, seat, round]), 0x43B0D7E5
    for i in range(4):
        pool[i], key = _hashed(pool[i], key, 0x931E8875)
    for source in range(7):
        for target in range(4):
            if source != target:
                word, key = _hashed(pool[source], key, 0x931E8875)
                mixed = 0xCA01F9DD * pool[target] - 0x4973F715 * word & _WORD
                pool[target] = mixed ^ mixed >> 16
    words, key = np.empty(8, dtype=np.uint32), 0x8B51F9DD
    for i in range(8):
        words[i], key = _hashed(pool[i % 4], key, 0x58F38DED)
    return words.view(np.uint64)
