"""Numba kernels. They count money in ticks and trust their input; the callers validate it."""
