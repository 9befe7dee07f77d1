"""The Solara page, which passes the browser's requests to a session and its frames back."""

import json
from collections.abc import Callable
from typing import Any

import ipyvue  # type: ignore[import-untyped]
import solara

from sim.dashboard.served import Served
from sim.dashboard.session import Session


@solara.component_vue("page.vue", vuetify=False)
def _Dashboard(frame_json: str, event_request: Callable[[dict[str, Any]], None]) -> None:
    """The frame goes as text, or Vue would copy and watch each of its numbers."""


@solara.component
def Page() -> None:
    solara.use_memo(_register_parts, [])
    query = solara.use_router().search or ""
    session = solara.use_memo(lambda: Session(Served.from_environment(), query), [])
    frame_json, show = solara.use_state(solara.use_memo(lambda: _frame_of(session), []))

    def answer(request: dict[str, Any]) -> None:
        match request:
            case {"action": "step"}:
                session.step()
            case {"action": "reset"}:
                session.reset()
            case {"action": "change", "key": str(key), "values": list(values)}:
                session.change(key, [str(value) for value in values])
        show(_frame_of(session))

    solara.Title("seqauction")
    _Dashboard(frame_json=frame_json, event_request=answer)


@solara.component
def Layout(children: list[Any]) -> None:
    """In place of Solara's own, whose sidebar covers the page in a narrow window."""
    solara.Div(children=children)


def _register_parts() -> None:
    """Solara keeps a registry for each open page, so importing this module would not do."""
    for part in "chart", "control", "panel":
        ipyvue.register_component_from_file(f"auction-{part}", f"{part}.vue", __file__)


def _frame_of(session: Session) -> str:
    return json.dumps(session.frame(), separators=(",", ":"), allow_nan=False)
