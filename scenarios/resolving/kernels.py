"""NumPy's SeedSequence hash and its PCG64 generator, compiled. A test holds them to NumPy's own.

A bidder with redrawn values needs a new stream each round, for a draw or two. With NumPy's own
objects, a round of the bundled `private` market takes a fifth longer.

There are two steps. `seed_words` hashes the seed and the three indices into four 64-bit words: a
start and an increment of 128 bits each. `first_uniforms` then steps

    state = (state · multiplier + increment) mod 2¹²⁸

and turns each state into a draw: its two halves are combined by exclusive or, rotated by the
state's top six bits, and cut to 53 bits. All the constants are NumPy's.
"""

import numpy as np
from numpy.typing import NDArray

from policies.arrays import Floats
from policies.kernels.jit import kernel

_WORD = 0xFFFFFFFF

_Wide = tuple[np.uint64, np.uint64]  # the high and the low half of 128 bits
_MULTIPLIER = np.uint64(0x2360ED051FC65DA4), np.uint64(0x4385DF649FCCF645)
_HALF, _LOW_HALF, _ONE = np.uint64(32), np.uint64(_WORD), np.uint64(1)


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


@kernel
def first_uniforms(seed: int, use: int, seat: int, round: int, count: int) -> Floats:
    """What `random(count)` gives first, from a PCG64 with those `seed_words`."""
    words = seed_words(seed, use, seat, round)
    increment = words[2] << _ONE | words[3] >> np.uint64(63), words[3] << _ONE | _ONE
    state = _plus(_times(_plus(increment, (words[0], words[1])), _MULTIPLIER), increment)
    uniforms = np.empty(count)
    for i in range(count):
        state = _plus(_times(state, _MULTIPLIER), increment)
        folded, turn = state[0] ^ state[1], state[0] >> np.uint64(58)
        rotated = folded >> turn | folded << (np.uint64(64) - turn & np.uint64(63))
        uniforms[i] = (rotated >> np.uint64(11)) * 2.0**-53
    return uniforms


@kernel
def _plus(a: _Wide, b: _Wide) -> _Wide:
    low = a[1] + b[1]
    return a[0] + b[0] + np.uint64(low < a[1]), low


@kernel
def _times(a: _Wide, b: _Wide) -> _Wide:
    """Long multiplication, of which the lowest 128 bits are kept."""
    a1, a0, b1, b0 = a[1] >> _HALF, a[1] & _LOW_HALF, b[1] >> _HALF, b[1] & _LOW_HALF
    middle = a1 * b0 + (a0 * b0 >> _HALF)
    carry = (middle >> _HALF) + ((middle & _LOW_HALF) + a0 * b1 >> _HALF)
    return a1 * b1 + carry + a[0] * b[1] + a[1] * b[0], a[1] * b[1]
