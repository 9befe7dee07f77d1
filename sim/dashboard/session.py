"""One open page: its settings, its market, and what it shows."""

from collections.abc import Sequence
from typing import TypedDict
from urllib.parse import parse_qs, urlencode

from policies import InputError
from sim.dashboard import (
    bidders_panel,
    market_panels,
    measure_panels,
    policy_panel,
    sales_panel,
    status,
)
from sim.dashboard.choice import Query
from sim.dashboard.controls import market_controls, stride_control
from sim.dashboard.live_market import LiveMarket
from sim.dashboard.market_setup import Setup, after_change, choice_in, set_up
from sim.dashboard.parts import Control, Panel
from sim.dashboard.served import Served
from sim.dashboard.view import View, read_view


class Frame(TypedDict):
    """All that the page shows. It is sent whole, so that every part is of the same round."""

    serial: int
    changes: int  # how many have been answered
    query: str
    name: str
    progress: str
    description: str
    details: list[str]
    complaint: str
    is_over: bool
    stride: Control
    controls: list[Control]
    panels: list[Panel]


class Session:
    _query: Query
    _setup: Setup
    _live: LiveMarket

    def __init__(self, served: Served, query: str = "") -> None:
        self._served = served
        self._complaint = ""
        self._frames = self._changes = 0
        # A link or a file that is refused must still lead to a page, which says why.
        for attempt in parse_qs(query), {}, {"scenario": ["airport"]}:
            try:
                self._start(attempt)
                break
            except InputError as error:
                self._complaint = self._complaint or f"{error}. Other settings are shown instead."

    def step(self) -> None:
        self._complaint = ""
        self._live.play(self._view.stride)

    def reset(self) -> None:
        self._complaint = ""
        self._live = LiveMarket(self._live.spec)

    def change(self, key: str, values: Sequence[str]) -> None:
        """A setting that is refused leaves everything as it was."""
        self._changes += 1
        try:
            query = after_change(self._setup, self._query, key, values)
            if choice_in(query) == self._setup.choice:
                self._show(query, read_view(self._live.spec, query))
            else:
                self._start(query)
            self._complaint = ""
        except InputError as error:
            self._complaint = f"{error}. The settings are as they were."

    def frame(self) -> Frame:
        live, view = self._live, self._view
        self._frames += 1
        return Frame(
            serial=self._frames,
            changes=self._changes,
            query=urlencode({k: v for k, v in self._query.items() if any(v)}, doseq=True),
            name=self._setup.written.name,
            progress=status.progress(live),
            description=status.description(live),
            details=[*status.details(live), *self._setup.account],
            complaint=self._complaint or live.failure,
            is_over=live.is_over,
            stride=stride_control(view),
            controls=self._controls,
            panels=_panels(live, view),
        )

    def _start(self, query: Query) -> None:
        setup = set_up(self._served, choice_in(query))
        live, view = LiveMarket(setup.spec), read_view(setup.spec, query)
        self._setup, self._live = setup, live
        self._show(query, view)

    def _show(self, query: Query, view: View) -> None:
        self._query, self._view = query, view
        self._controls = market_controls(self._served, self._setup, view)  # no step changes them


def _panels(live: LiveMarket, view: View) -> list[Panel]:
    """In the page's order. One that has nothing to show is left out."""
    panels: list[Panel | None] = [bidders_panel.bidders(live, view)]
    if live.played:
        panels = [
            measure_panels.efficiency(live),
            measure_panels.revenue(live),
            measure_panels.exploitability(live),
            *panels,
            sales_panel.sales(live, view),
            market_panels.winners(live, view),
            market_panels.prices(live, view),
        ]
    if not live.failure:  # or else the bidders are halfway through a round
        panels.append(policy_panel.policy(live, view))
    return [panel for panel in panels if panel is not None]
