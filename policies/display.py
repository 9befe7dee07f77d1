"""The one hook through which objects show themselves.

All wording lives in `sim.views`, above the objects. It is imported only when something is shown.
"""

from importlib import import_module
from types import ModuleType
from typing import ClassVar


class Shown:
    """Takes its text and its notebook card from a view.

    `_view` names a module of `sim.views.text`, with the functions `line(thing)` and `card(thing)`.
    A dataclass needs `repr=False` to keep these methods.
    """

    _view: ClassVar[str]

    def __repr__(self) -> str:
        return str(_views(f"text.{self._view}").line(self))

    def _repr_html_(self) -> str:
        return str(_views("cards").as_html(_views(f"text.{self._view}").card, self))


def _views(module: str) -> ModuleType:
    return import_module(f"sim.views.{module}")
