"""The command that seats a person at the terminal."""

import math
import sys
from typing import TYPE_CHECKING

from sim.cli import options as o
from sim.cli.terminal import say, show

if TYPE_CHECKING:
    from agents import Turn

_PASSING, _QUITTING = ("pass", "p"), ("quit", "q", "exit")


def play(scenario: o.Source, bidder: o.Bidder = None, *, flags: o.ScenarioFlags) -> None:
    """Take a bidder's seat, and see how a planner and a best response would have done."""
    spec = flags.load(scenario).resolve()
    from policies.errors import at_place
    from sim.environments.lesson import Lesson
    from sim.views.text import lesson as words

    with at_place(scenario):
        lesson = Lesson(spec, spec.seat_of(bidder))
    for line in words.welcome(spec, lesson.seat):
        say(line)
    surpluses = []
    try:
        for _ in range(spec.rounds):
            review = lesson.play_round(_Asker(spec.rounds).ask)
            surpluses.append(review.seen.surplus)
            show(words.auctions(review))
            say(f"\n{words.earned(review)}", "bold")
            for line in words.benchmarks(review, spec):
                say(line)
    except EOFError:
        pass
    finally:  # after Ctrl-C too
        say(f"\n{words.farewell(surpluses)}", "bold")


class _Asker:
    """Tells the person what is new in a round, and asks for each bid."""

    def __init__(self, rounds: int) -> None:
        self._rounds = rounds
        self._last: Turn | None = None

    def ask(self, turn: "Turn") -> float | None:
        from policies import InputError
        from sim.views.text import lesson as words

        if self._last is None:
            say(f"\nRound {turn.round:,} of {self._rounds:,} opens.", "bold")
            show(words.bundles(turn.problem))
            news = ["", *words.opening(turn.problem)]
        else:
            news = words.results_so_far(turn, len(self._last.prices), self._last.holdings)
        self._last = turn
        for line in news:
            say(line)
        say(f"\n{words.standing(turn)}", "bold")
        while True:
            try:
                return _bid_in(_read_line(), turn)
            except InputError as slip:
                say(slip, "yellow")


def _read_line() -> str:
    try:
        line = input("Your bid: ")
    except UnicodeDecodeError:
        line = "\N{REPLACEMENT CHARACTER}"
    except (EOFError, KeyboardInterrupt):
        say("")
        raise
    if not sys.stdin.isatty():  # nothing has echoed it
        say(line[:80])
    return line.strip()


def _bid_in(text: str, turn: "Turn") -> float | None:
    """Nothing is rounded or cut, since the person may have meant something else."""
    from policies import InputError
    from policies.problem.money import ticks_to_meet, to_money, to_ticks
    from sim.views.text.lesson import amount

    if text.lower() in _QUITTING:
        raise EOFError
    if text.lower() in _PASSING:
        return None
    tick = turn.problem.tick
    most = to_money(to_ticks(turn.money, tick), tick)
    if most < turn.reserve:
        raise InputError(f"You cannot meet the reserve of {amount(turn.reserve)}: type pass.")
    try:
        bid = float(text)
    except ValueError:
        bid = math.nan
    allowed = f"Type a number from {amount(turn.reserve)} to {amount(most)}, or pass."
    if not math.isfinite(bid):
        raise InputError(f"{text[:40]!r} is not a bid. {allowed}" if text else allowed)
    if bid < 0 or ticks_to_meet(bid, tick) > to_ticks(most, tick):
        raise InputError(f"That is {'below 0' if bid < 0 else 'more than you can bid'}. {allowed}")
    below, above = (to_money(ticks(bid, tick), tick) for ticks in (to_ticks, ticks_to_meet))
    if below < turn.reserve:
        raise InputError(f"That is below the reserve. {allowed}")
    if below != above:
        raise InputError(
            f"Bids go in steps of {amount(tick)}: the nearest are {amount(below)} and "
            f"{amount(above)}."
        )
    return below


COMMANDS = (play,)
