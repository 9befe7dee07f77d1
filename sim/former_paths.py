"""Old paths of modules that have moved, which still import.

The modules are internal, but a pickle names the module of each class in it, and a Gymnasium spec
that of its function. An old path gives a stand-in that looks each name up in the new module, so
there is only ever one copy of a class.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

# The first that fits counts. A package takes its modules with it.
_MOVED = {
    "sim.advice": "sim.buying.advice",
    "sim.outside": "sim.environments",
    "sim.sales.reading": "sim.buying.reading",
    "sim.sales": "sim.buying.prices",
    "sim.theory.private": "sim.theory.private_values",
}
# By old path, the classes that a pickle can hold and that have another name now.
_RENAMED = {
    "sim.advice.outlook": {"Outlook": "PlanOutlook"},
    "sim.sales.learning.shape": {"Shape": "ErrorShape"},
}


def present_path(path: str) -> str | None:
    """None for a module that has not moved."""
    for old, new in _MOVED.items():
        if path == old or path.startswith(f"{old}."):
            return new + path.removeprefix(old)
    return None


class Forwarder:
    """A finder and a loader, as `importlib` knows them."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        moved_to = present_path(name)
        if moved_to is None or find_spec(moved_to) is None:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """The usual, empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        moved = import_module(present_path(module.__name__) or "")
        renamed = _RENAMED.get(module.__name__, {})

        def look_up(name: str) -> object:
            return getattr(moved, renamed.get(name, name))

        vars(module)["__getattr__"] = look_up


def forward_old_paths() -> None:
    sys.meta_path.append(Forwarder())
