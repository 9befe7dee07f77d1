"""Telling a user's code from Python's own library, from ours, and from those that we build on."""

import sys
import sysconfig
from types import FunctionType, ModuleType

from policies.attributes import PACKAGES

OUR_PACKAGES = frozenset({*PACKAGES, "seqauction"})

_LIBRARIES = OUR_PACKAGES | {"mesa", "numba", "numpy", "pandas", "pyarrow", "pydantic", "scipy"}
_IMMUTABLE_TYPE = 1 << 8  # the flag Py_TPFLAGS_IMMUTABLETYPE


def package_of(module: str) -> str:
    return module.partition(".")[0]


def module_of(thing: object) -> str:
    """The module that defines a function or class, or an object's class. A module's own name."""
    if isinstance(thing, ModuleType):
        return thing.__name__
    if isinstance(thing, FunctionType):  # `functools.wraps` gives a function another's `__module__`
        return str(thing.__globals__.get("__name__") or "")
    module = getattr(thing, "__module__", None)
    return module if isinstance(module, str) else type(thing).__module__


def is_library(module: str) -> bool:
    package = package_of(module)
    if package not in sys.stdlib_module_names:
        return package in _LIBRARIES
    # A user's `profile.py` hides the one in Python's library.
    path = getattr(sys.modules.get(package), "__file__", None)
    return path is None or path.startswith((sysconfig.get_path("stdlib"), sys.base_exec_prefix))


def is_library_class(kind: type) -> bool:
    if is_compiled(kind):
        return is_library(kind.__module__)
    # A user's class can carry a library's module name, as one made by `type` or `exec` does.
    return is_named_in(kind.__qualname__, kind, kind.__module__)


def is_our_class(kind: type) -> bool:
    return package_of(kind.__module__) in OUR_PACKAGES and is_library_class(kind)


def is_users_function(thing: object) -> bool:
    return isinstance(thing, FunctionType) and not is_library(module_of(thing))


def is_compiled(kind: type) -> bool:
    return bool(kind.__flags__ & _IMMUTABLE_TYPE)


def is_named_in(name: str, thing: object, *modules: str) -> bool:
    """Whether one of these library modules holds the thing under this dotted name."""
    for module in filter(is_library, modules):
        found: object = sys.modules.get(module)
        for step in name.split("."):
            found = getattr(found, step, None)
        if found is thing:
            return True
    return False
