"""One open page: its settings, its market, and what it shows."""

from collections.abc import Mapping, Sequence
from typing import TypedDict
from urllib.parse import parse_qs, urlencode

from policies import InputError
from sim.dashboard import market_panels, policy_panel, status
from sim.dashboard.choice import OWN_SOLVER, Choice, Query, read_choice
from sim.dashboard.controls import market_controls, stride_control
from sim.dashboard.live_market import LiveMarket
from sim.dashboard.parts import Control, Panel
from sim.dashboard.view import OF_THE_BIDDER, VIEW_KEYS, read_view


class Frame(TypedDict):
    """All that the page shows. It is sent whole, so that every part is of the same round."""

    serial: int
    query: str
    headline: str
    details: list[str]
    complaint: str
    is_over: bool
    stride: Control
    controls: list[Control]
    panels: list[Panel]


class Session:
    _live: LiveMarket

    def __init__(
        self, served: str, query: str = "", reading: Mapping[str, object] | None = None
    ) -> None:
        self._served = served
        self._reading = reading or {}
        self._account: list[str] = []  # of how a table was read
        self._choice: Choice | None = None
        self._complaint = ""
        self._frames = 0
        # A link or a file that is refused must still lead to a page, which says why.
        for attempt in parse_qs(query), {}, {"scenario": ["paper"]}:
            try:
                self._adopt(attempt)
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
        kept = {name: old for name, old in self._query.items() if not _lapses(name, key)}
        try:
            self._adopt(kept | {key: values})
            self._complaint = ""
        except InputError as error:
            self._complaint = f"{error}. The settings are as they were."

    def frame(self) -> Frame:
        live, view, panels = self._live, self._view, []
        if live.played:
            panels = [
                market_panels.efficiency(live),
                market_panels.exploitability(live),
                market_panels.winners(live, view),
                market_panels.sales(live),
                market_panels.prices(live, view),
            ]
        if not live.failure:  # or else the bidders are halfway through a round
            panels.append(policy_panel.policy(live, view))
        self._frames += 1
        return Frame(
            serial=self._frames,
            query=urlencode(self._query, doseq=True),
            headline=status.headline(live),
            details=[*status.details(live), *self._account],
            complaint=self._complaint or live.failure,
            is_over=live.is_over,
            stride=stride_control(view),
            controls=market_controls(self._served, live.spec, self._query, view),
            panels=panels,
        )

    def _adopt(self, query: Query) -> None:
        query = {key: values for key, values in query.items() if any(values)}
        choice = read_choice(self._served, {k: v for k, v in query.items() if k not in VIEW_KEYS})
        if choice == self._choice:
            live, account = self._live, self._account
        else:
            account = []
            live = LiveMarket(choice.scenario({**self._reading, "explain": account.append}))
        self._view = read_view(live.spec, query)
        self._query, self._choice, self._live, self._account = query, choice, live, account


def _lapses(setting: str, changed: str) -> bool:
    """Whether the setting is about bidders or resources that the change takes away."""
    if changed == "scenario":
        return setting in ("bidder", *OF_THE_BIDDER) or setting.startswith(OWN_SOLVER)
    return changed == "bidder" and setting in OF_THE_BIDDER
