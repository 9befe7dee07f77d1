"""What a user's code can depend on, beyond what its fingerprint covers.

This goes by the libraries that the code names or holds. The lists say what is known to be safe, so
a library or a function that nobody thought of counts as one whose inputs cannot be watched.
"""

import dis
import os
import sys
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path, PurePath
from types import CodeType, ModuleType
from typing import Any, NamedTuple

from sim.reuse.libraries import (
    OUR_PACKAGES,
    is_library,
    is_library_class,
    is_users_function,
    module_of,
    package_of,
)

# These read nothing, apart from the built-in `open` and what `_OUR_READERS` names.
_COMPUTING = OUR_PACKAGES | {
    *("abc", "array", "bisect", "builtins", "cmath", "collections", "contextlib", "copy"),
    *("copyreg", "dataclasses", "datetime", "decimal", "enum", "fractions", "functools", "heapq"),
    *("itertools", "json", "math", "mesa", "numba", "numbers", "operator", "pydantic", "random"),
    *("re", "reprlib", "statistics", "string", "struct", "time", "types", "typing", "weakref"),
}
# They take a file or a folder, or have a method that does. `getattr` can reach any of them.
_OUR_READERS = {
    *("Market", "Plan", "PriceModel", "Run", "advise", "arrange", "bid_sheet", "compare"),
    *("designs", "equilibrium", "explain", "export_csv", "fit_prices", "getattr", "gym_env"),
    *("load", "open_run", "optimum", "parallel_env", "private_equilibrium", "replay", "report"),
    *("open_study", "reproduce", "run", "sweep", "vcg"),
}
_OUR_HOMES = {"scenarios", "seqauction", "sim"}  # of those names

# These open files through Python, where it can be seen, apart from what `_unwatched_in` names.
_WATCHED = {
    *("bz2", "codecs", "configparser", "csv", "gzip", "hashlib", "io", "logging", "lzma", "numpy"),
    *("os", "pandas", "pathlib", "pickle", "scipy", "sys", "tomllib", "warnings", "zipfile"),
}
_PARTS_OF_OS = {"genericpath", "nt", "ntpath", "posix", "posixpath"}

_SAFE_IN_OS = {
    *("basename", "close", "dirname", "fspath", "getpid", "join", "kill", "makedirs", "mkdir"),
    *("name", "open", "path", "read", "remove", "replace", "sep", "split", "splitext", "write"),
}
_SAFE_IN_PATH = {
    *("mkdir", "open", "read_bytes", "read_text", "replace", "touch", "unlink", "write_bytes"),
    "write_text",
}
_SAFE_IN_PANDAS = {"read_csv", "read_excel", "read_fwf", "read_json", "read_pickle", "read_table"}
_SAFE_IN_SYS = {"exit", "float_info", "maxsize", "stderr", "stdout"}


class Dependencies(NamedTuple):
    code: frozenset[CodeType]  # of the user's functions
    caches: list[Any]  # from `functools`, whose contents no fingerprint sees
    only_computes: bool  # if so, the fingerprint covers all that the code depends on
    unwatched: str | None  # something that it uses, and whose inputs cannot be watched


def dependencies_of(covered: Iterable[Any]) -> Dependencies:
    """From the objects that went into a fingerprint."""
    code: set[CodeType] = set()
    caches = []
    modules: set[str] = set()
    names: set[str] = set()
    for thing in covered:
        if is_users_function(thing):
            code.update(_with_nested(thing.__code__))
        elif _is_cache(thing):
            caches.append(thing)
        elif _is_librarys(thing):
            modules.add(module_of(thing))
            names.add(str(getattr(thing, "__name__", "")))
    for each in code:
        names.update(each.co_names)
        modules.update(_imported_by(each))
    libraries = {_library_of(module) for module in modules}
    uses_our_readers = not libraries.isdisjoint(_OUR_HOMES) and not names.isdisjoint(_OUR_READERS)
    for module in modules:
        names.update(module.split(".")[1:])  # as in `from scipy.io import mmread`
    return Dependencies(
        code=frozenset(code),
        caches=caches,
        only_computes=libraries <= _COMPUTING and "open" not in names and not uses_our_readers,
        unwatched=_first_unwatched(libraries, names),
    )


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _with_nested(inner)


def _is_cache(thing: object) -> bool:
    return type(thing).__module__ == "functools" and hasattr(thing, "cache_clear")


def _is_librarys(thing: object) -> bool:
    """Whether it is a library's module, class or function. Other objects go by their class."""
    if isinstance(thing, type):
        return is_library_class(thing)
    is_code = isinstance(thing, ModuleType) or callable(thing)
    return is_code and is_library(module_of(thing))


def _imported_by(code: CodeType) -> list[str]:
    return [step.argval for step in dis.get_instructions(code) if step.opname == "IMPORT_NAME"]


def _library_of(module: str) -> str:
    package = package_of(module).lstrip("_")  # `_io` is the compiled part of `io`
    return "os" if package in _PARTS_OF_OS else package


def _first_unwatched(libraries: set[str], names: set[str]) -> str | None:
    for library in sorted(libraries - _COMPUTING):
        if library not in _WATCHED:
            return library
        used = {name for name in names & _unwatched_in(library) if not name.startswith("_")}
        if used:
            return f"{min(used)} of {library}"
    return None


def _unwatched_in(library: str) -> set[str]:
    """What reads in compiled code, or asks about a file without opening it."""
    match library:
        case "os":
            return {*dir(os), *dir(os.path)} - _SAFE_IN_OS - {"os", "sys"}
        case "pathlib":
            return set(dir(Path)) - set(dir(PurePath)) - _SAFE_IN_PATH
        case "pandas":
            readers = {name for name in dir(import_module("pandas")) if name.startswith("read_")}
            return (readers - _SAFE_IN_PANDAS) | {"HDFStore"}
        case "scipy":
            return {"io", "datasets"}
        case "sys":
            return set(dir(sys)) - _SAFE_IN_SYS
    return set()
