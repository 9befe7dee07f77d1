"""How kernels are compiled."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba

_P = ParamSpec("_P")
_R = TypeVar("_R")


def kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Compile on first use, release the GIL, and cache on disk where that is possible."""
    # Inlining lets LLVM drop the reference counting around calls to small kernels.
    options = {"nogil": True, "error_model": "numpy", "forceinline": True}
    try:
        compiled = numba.njit(function, cache=True, **options)
    except RuntimeError:  # no cache folder can be written
        compiled = numba.njit(function, **options)
    return cast(Callable[_P, _R], compiled)
