"""How kernels are compiled."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import ParamSpec, TypeVar, cast

import numba

_P = ParamSpec("_P")
_R = TypeVar("_R")


def source_digest(packages: Mapping[str, Traversable]) -> str:
    """Of every module in these packages, which are given as folders by name."""
    digest = hashlib.sha256()
    for package, folder in packages.items():
        for name, source in _modules(folder, package):
            digest.update(name.encode() + hashlib.sha256(source).digest())
    return digest.hexdigest()[:16]


def _modules(folder: Traversable, prefix: str) -> Iterator[tuple[str, bytes]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        stem = entry.name.removesuffix(".py")
        if not stem.isidentifier() or stem == "__pycache__":
            continue
        if entry.is_dir():
            yield from _modules(entry, f"{prefix}.{stem}")
        elif stem != entry.name:
            yield f"{prefix}.{stem}", entry.read_bytes().replace(b"\r\n", b"\n")


_KERNELS_DIGEST = source_digest({"policies.kernels": files("policies.kernels")})


def kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Compile on first use, release the GIL, and cache on disk where that is possible."""
    # Inlining lets LLVM drop the reference counting around calls to small kernels.
    options = {"nogil": True, "error_model": "numpy", "forceinline": True}
    # A cached kernel holds the code of those that it calls, but Numba checks only its own file.
    # Numba names the cache's files after the function, so that name carries this package's
    # digest. A kernel elsewhere may therefore call only those here, and those in its own file.
    name = function.__qualname__
    function.__qualname__ = f"{name}.{_KERNELS_DIGEST}"
    try:
        compiled = numba.njit(function, cache=True, **options)
    except RuntimeError:  # no cache folder can be written
        compiled = numba.njit(function, **options)
    function.__qualname__ = compiled.__qualname__ = name
    return cast(Callable[_P, _R], compiled)
