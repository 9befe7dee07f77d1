"""The public names of `sim`, `scenarios`, `agents` and `policies`, in one place.

Each package lists its own names, and is imported when one of them is first used.

Example:
    >>> import seqauction
    >>> seqauction.load("tight").vary(rounds=20).rounds
    20
"""

from importlib import import_module

_PACKAGES = ("sim", "policies", "agents", "scenarios")  # the quickest to import first


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version("seqauction")
    if name == "__all__":
        return sorted(each for package in _PACKAGES for each in import_module(package).__all__)
    if not name.startswith("_"):  # tools probe modules for such names, which should load nothing
        for package in map(import_module, _PACKAGES):
            if name in package.__all__:
                return getattr(package, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*import_module(__name__).__all__, "__version__"]
