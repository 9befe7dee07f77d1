"""The one hook through which objects show themselves.

All wording lives in `sim.views`, above the objects. It is imported only when something is shown.
"""

from importlib import import_module
from types import ModuleType
from typing import ClassVar


class Shown:
    """Takes its text and its notebook card from a view.

    `_view` names a module of `sim.views.kinds`, or with dots in it any other module. That has the
    functions `line(thing)` and `card(thing)`. A dataclass needs `repr=False` to keep these methods.
    """

    _view: ClassVar[str]

    def __repr__(self) -> str:
        return str(view_of(self).line(self))

    def _repr_html_(self) -> str:
        cards = import_module("sim.views.text.cards")
        return str(cards.as_html(view_of(self).card, self))


def view_of(thing: Shown) -> ModuleType:
    name = thing._view  # noqa: SLF001 (the hook is the one reader)
    return import_module(name if "." in name else f"sim.views.kinds.{name}")


def clipped(text: str, most: int = 80) -> str:
    """At most so many characters of a user's text."""
    return text if len(text) <= most else text[: most - 1] + "…"
