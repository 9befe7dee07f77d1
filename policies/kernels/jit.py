"""How kernels are compiled."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numba

from policies.kernels.sources import KERNEL_DIGEST

_P = ParamSpec("_P")
_R = TypeVar("_R")


def kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Compile on first use, release the GIL, and cache on disk where that is possible."""
    # Inlining lets LLVM drop the reference counting around calls to small kernels.
    options = {"nogil": True, "error_model": "numpy", "forceinline": True}
    # A cached kernel holds the code of those that it calls, but Numba checks only its own file.
    # Numba names the cache's files after the function, so that name carries all kernels' digest.
    name = function.__qualname__
    function.__qualname__ = f"{name}.{KERNEL_DIGEST}"
    try:
        compiled = numba.njit(function, cache=True, **options)
    except RuntimeError:  # no cache folder can be written
        compiled = numba.njit(function, **options)
    function.__qualname__ = compiled.__qualname__ = name
    return cast(Callable[_P, _R], compiled)
