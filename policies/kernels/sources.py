"""Digests of the four packages' source, taken on import so that they describe the code loaded."""

import hashlib
from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable

PACKAGES = ("agents", "policies", "scenarios", "sim")


def _modules(folder: Traversable, prefix: str) -> Iterator[tuple[str, bytes]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        stem = entry.name.removesuffix(".py")
        if not stem.isidentifier() or stem == "__pycache__":
            continue
        if entry.is_dir():
            yield from _modules(entry, f"{prefix}.{stem}")
        elif stem != entry.name:
            yield f"{prefix}.{stem}", entry.read_bytes().replace(b"\r\n", b"\n")


def digests(root: Traversable) -> tuple[str, str]:
    """Of all modules, and of those that hold kernels."""
    everything, kernels = hashlib.sha256(), hashlib.sha256()
    for package in PACKAGES:
        for name, source in _modules(root / package, package) if (root / package).is_dir() else ():
            entry = name.encode() + hashlib.sha256(source).digest()
            everything.update(entry)
            if "kernels" in name.split(".") or b"@kernel\n" in source:
                kernels.update(entry)
    return everything.hexdigest()[:16], kernels.hexdigest()[:16]


SOURCE_DIGEST, KERNEL_DIGEST = digests(files("policies") / "..")
