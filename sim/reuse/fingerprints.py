"""Digests that tell a user's Python objects apart by what they do.

A fingerprint covers code, defaults, closures, the globals and helpers that the code names, and
instance state. It leaves out paths, line numbers, addresses and the order of sets. Python's own
library, ours and those that we build on count by name. Code counts as bytecode, so each version of
Python has its own fingerprints.
"""

import copyreg
import dis
import hashlib
import inspect
import weakref
from collections.abc import Iterator
from functools import cached_property
from itertools import takewhile
from types import (
    BuiltinFunctionType,
    CellType,
    CodeType,
    FunctionType,
    GetSetDescriptorType,
    MappingProxyType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
)
from typing import Any, NamedTuple

import numpy as np
from numba.extending import is_jitted

from scenarios.schema.validation import Section
from sim.reuse.libraries import (
    is_compiled,
    is_library,
    is_library_class,
    is_named_in,
    module_of,
    package_of,
)
from sim.reuse.stored_names import (
    stored_class_name,
    stored_keys,
    stored_module,
    stored_name,
)

_ATOMS = (type(None), type(...), bool, int, float, complex, str, bytes, range)

# With these, code takes settings or further code from where no fingerprint can see. Files are
# watched as they are read, and `dependencies` finds the other ways out.
_OUTWARD_BUILTINS = {"input", "eval", "exec", "globals", "__import__"}
_OUTWARD_NAMES = {"environ", "getenv", "argv", "import_module"}

# What Python and libraries note on a class. None of it changes what instances do.
_BOOKKEEPING = (
    *("__module__", "__qualname__", "__doc__", "__firstlineno__", "__static_attributes__"),
    *("__dict__", "__weakref__", "__slotnames__", "__signature__", "_abc_impl", "__annotat"),
    *("__dataclass_", "__pydantic_", "__orig_bases__", "__parameters__", "__type_params__"),
)
_CALL_FLAGS = inspect.CO_VARARGS | inspect.CO_VARKEYWORDS | inspect.CO_GENERATOR


class OpaqueError(Exception):
    """What an object does cannot be established. The message goes on from the object's name."""


class Fingerprint(NamedTuple):
    digest: str
    covered: list[object]  # what went into it, but for numbers, texts and private insides


def fingerprint(thing: object) -> Fingerprint:
    covered: list[object] = []
    try:
        digest = _digest(thing, {}, covered)
    except RecursionError:
        raise OpaqueError("refers to objects that are nested too deeply") from None
    except OpaqueError:
        raise
    except Exception as error:  # an object's own hooks can raise anything
        raise OpaqueError(f"cannot be inspected ({type(error).__name__}: {error})") from None
    return Fingerprint(digest.hex()[:32], covered)


def _digest(thing: Any, numbers: dict[int, int], covered: list[object]) -> bytes:
    """`numbers` counts the objects met so far, by `id`, which ends circles.

    They are added to `covered`, which also keeps their ids from being used again.
    """
    kind = type(thing)
    if kind in _ATOMS:
        text = hex(thing) if kind is int else repr(thing)
        return hashlib.sha256(f"{kind.__name__} {text}".encode()).digest()
    covered.append(thing)
    if id(thing) in numbers:
        return hashlib.sha256(f"met {numbers[id(thing)]}".encode()).digest()
    if _has_private_insides(thing):
        insides: list[object] = []
        covered.append(insides)
        covered = insides
    if kind not in (tuple, frozenset, CodeType):  # whether these are shared is an accident
        numbers[id(thing)] = len(numbers)
    if kind in (set, frozenset):
        # Each item is numbered apart from the others, so that their order does not count.
        parts = sorted(
            _digest(item, {} if type(item) in _ATOMS else dict(numbers), covered) for item in thing
        )
    else:
        parts = [_digest(part, numbers, covered) for part in _parts(thing)]
    name = "class" if isinstance(thing, type) else stored_class_name(kind)
    return hashlib.sha256(b"".join([name.encode(), *parts])).digest()


def _has_private_insides(thing: object) -> bool:
    """Whether the user's code never calls its parts, such as the pyarrow arrays in a table."""
    if isinstance(thing, ModuleType):
        return is_library(thing.__name__)
    return package_of(type(thing).__module__) == "pandas"


def _parts(thing: Any) -> list[Any]:
    """All that decides what the thing does."""
    if type(thing) in (tuple, list):
        return list(thing)
    if type(thing) in (dict, MappingProxyType):
        return list(thing.items())
    if type(thing) is np.ndarray and not thing.dtype.hasobject:
        return [str(thing.dtype), thing.shape, hashlib.sha256(thing.tobytes()).digest()]
    match thing:
        case FunctionType():
            return _function_parts(thing)
        case CodeType():
            return _code_parts(thing)
        case type():
            return _class_parts(thing)
        case ModuleType() if is_library(thing.__name__):
            return stored_module(thing.__name__)
        case ModuleType():
            return [item for item in sorted(vars(thing).items()) if not item[0].startswith("__")]
        case CellType():
            try:
                return [thing.cell_contents]
            except ValueError:  # not yet assigned
                return []
        case MethodType():
            return [thing.__func__, thing.__self__]
        case staticmethod() | classmethod():
            return [thing.__func__]
        case property():
            return [thing.fget, thing.fset, thing.fdel]
        case cached_property():
            return [thing.func]
        case MemberDescriptorType() | GetSetDescriptorType():
            return [thing.__name__]
        case BuiltinFunctionType():
            if thing.__module__ is not None and not is_library(thing.__module__):
                raise OpaqueError(f"calls the compiled function {thing.__name__}")
            return [thing.__module__, thing.__name__, thing.__self__]
        case weakref.ref():
            return [thing()]
        case Section():
            return [type(thing), stored_keys(thing)]
    return [thing.py_func] if is_jitted(thing) else _instance_parts(thing)


def _function_parts(function: FunctionType) -> list[Any]:
    code, module = function.__code__, module_of(function)
    bound = [function.__defaults__, function.__kwdefaults__, function.__closure__]
    if not is_library(module):
        return [code, *bound, sorted(vars(function).items()), *_globals_used(code, function)]
    if "<" in code.co_qualname:  # made as the library ran, perhaps around something of the user's
        return [*stored_name(module, code.co_qualname), code, *bound]
    return stored_name(module, code.co_qualname)


def _code_parts(code: CodeType) -> list[Any]:
    counts = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount
    names = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    flags = code.co_flags & _CALL_FLAGS
    return [code.co_code, code.co_exceptiontable, code.co_consts, counts, names, flags]


def _globals_used(code: CodeType, function: FunctionType) -> Iterator[Any]:
    outward = _OUTWARD_NAMES.intersection(code.co_names)
    if outward:
        raise OpaqueError(f"reads from outside the program, with {min(outward)}")
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for index, step in enumerate(steps):
        name = step.argval
        if step.opname == "IMPORT_NAME" and not is_library(name):
            raise OpaqueError(f"imports {name or 'a module'} as it runs")
        if step.opname not in ("LOAD_GLOBAL", "LOAD_NAME"):
            continue
        if name in function.__globals__:
            yield name, _narrowed(function.__globals__[name], steps[index + 1 : index + 9])
        elif name in _OUTWARD_BUILTINS:
            raise OpaqueError(f"reaches outside its own code, with {name}")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _globals_used(inner, function)


def _narrowed(value: object, following: list[dis.Instruction]) -> object:
    """Of `helpers.shade`, only `shade` counts, and not the rest of the user's module."""
    for step in takewhile(lambda step: step.opname in ("LOAD_ATTR", "LOAD_METHOD"), following):
        if not isinstance(value, ModuleType) or is_library(value.__name__):
            break
        value = vars(value).get(step.argval, value)
    return value


def _class_parts(kind: type) -> list[Any]:
    if is_library_class(kind):
        return stored_name(kind.__module__, kind.__qualname__)
    if is_compiled(kind):
        raise OpaqueError(f"uses the compiled class {kind.__name__}")
    members = [item for item in sorted(vars(kind).items()) if not item[0].startswith(_BOOKKEEPING)]
    return [kind.__name__, type(kind), kind.__bases__, members]


def _instance_parts(thing: Any) -> list[Any]:
    kind = type(thing)
    attributes = getattr(thing, "__dict__", {})
    home = getattr(thing, "__module__", None)
    name = getattr(thing, "__qualname__", None)
    if isinstance(home, str) and isinstance(name, str) and is_named_in(name, thing, home):
        return stored_name(home, name)  # a library's function that is not written in Python
    if "__wrapped__" in attributes and is_library_class(kind):  # as from functools.cache
        return [kind, attributes["__wrapped__"]]
    is_ufunc = isinstance(thing, np.ufunc)
    if is_ufunc and is_named_in(thing.__name__, thing, "numpy", "scipy.special"):
        return [thing.__name__]
    try:
        reduce = copyreg.dispatch_table.get(kind)
        recipe = reduce(thing) if reduce else thing.__reduce_ex__(4)  # how a copy would be made
    except Exception:
        raise OpaqueError(f"holds a {kind.__name__}, whose state cannot be read") from None
    if isinstance(recipe, str):
        if not is_named_in(recipe, thing, home or "builtins"):
            raise OpaqueError(f"holds {recipe}, whose state cannot be read")
        return [kind, recipe]
    parts = [list(part) if isinstance(part, Iterator) else part for part in recipe]
    # A user's `__getstate__` may leave out something that matters.
    return [kind, *parts, None if is_library_class(kind) else attributes]
