"""The command `advise`."""

import atexit
import gc
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from sim.cli import options as o
from sim.cli.terminal import print_json, say, show, tell

if TYPE_CHECKING:
    from scenarios import Scenario


def _text(help: str, metavar: str) -> Any:
    return Option(help=help, metavar=metavar)


@dataclass(frozen=True)
class BuyerFlags:
    prices: Annotated[str | None, _text("The model that `fit` wrote.", "MODEL")] = None
    budget: Annotated[float | None, Option(help="The most to spend, with any premium.")] = None
    at_most: Annotated[
        list[str] | None, _text("How many lots to buy: 4, or RB=2,WR=3, or 4,RB=2.", "QUOTAS")
    ] = None
    group: Annotated[str | None, _text("The column with the quotas' groups.", "COLUMN")] = None
    auction: Annotated[
        str | None,
        _text("english (the default); dutch or first-price if you pay your own bid.", "RULE"),
    ] = None
    premium: Annotated[str, _text("The buyer's premium, as in 25% or 0.25.", "SHARE")] = "0"
    tick: Annotated[float | None, Option(help="The step in which money is counted.")] = None
    bidder: Annotated[
        str | None, _text("Which of a scenario's; or your name as a buyer in --so-far.", "NAME")
    ] = None
    so_far: Annotated[
        str | None, _text("Plan again from these results: lot, won, price.", "FILE")
    ] = None
    next: Annotated[str | None, _text("The lot that is next, if out of order.", "LOT")] = None


def advise(
    lots: Annotated[
        str,
        Argument(
            metavar="LOTS",
            help="Your shortlist in the order of sale, with lot, value and the model's columns. "
            "Without --prices, a scenario.",
        ),
    ],
    *,
    buyer: BuyerFlags,
    replay: Annotated[
        str | None, _text("Play the plan against these real results.", "FILE")
    ] = None,
    results_columns: Annotated[
        str | None, _text("As --columns, for --so-far or --replay.", "ROLE=HEADING,...")
    ] = None,
    out: Annotated[Path | None, Option(metavar="PAGE", help="Write the bid sheet here.")] = None,
    flags: Annotated[o.ScenarioFlags, o.overriding("seed", "prior")],
    json: o.Json = False,
) -> None:
    """Say the most to bid on each lot of a real sale, and write a bid sheet."""
    import sim
    from sim.storage.report_seal import SHEET_OUTPUT
    from sim.views.kinds import plan as plan_view
    from sim.views.kinds import replay as replay_view
    from sim.views.pages.bid_sheet import too_large

    atexit.register(gc.freeze)  # or Python spends half a second tidying up before it exits
    if out is not None:
        SHEET_OUTPUT.require_room(out)
    plan = sim.advise(
        _shortlist_or_scenario(lots, buyer, flags),
        buyer.prices,
        budget=buyer.budget,
        at_most=",".join(buyer.at_most) if buyer.at_most else None,
        auction=buyer.auction,
        premium=_share_in(buyer.premium),
        group=buyer.group,
        tick=buyer.tick,
        bidder=buyer.bidder,
        so_far=buyer.so_far,
        next_lot=buyer.next,
        columns=flags.reading["columns"],
        results_columns=results_columns,
        encoding=flags.encoding,
        explain=tell,
    )
    played = None
    if replay is not None:
        played = sim.replay(
            plan, replay, columns=results_columns, encoding=flags.encoding, explain=tell
        )
    page = None if out is None else str(sim.bid_sheet(plan, out))
    notes = [*plan.notes, *(played.notes if played else []), too_large(plan) if page else ""]
    for note in filter(None, notes):
        tell(note, "yellow")
    if json:
        replayed = {"replay": replay_view.data(played)} if played else {}
        print_json(plan_view.data(plan) | {"page": page} | replayed)
        return
    say(replay_view.finding(played) if played else plan_view.finding(plan), "bold")
    say("\n".join(plan_view.sentences(plan)))
    show(*(replay_view.listings(played) if played else plan_view.listings(plan)))
    if page:
        say(f"\nThe bid sheet is {page}.")


def _shortlist_or_scenario(
    lots: str, buyer: BuyerFlags, flags: o.ScenarioFlags
) -> "str | Scenario":
    from policies import InputError

    if buyer.prices is not None:
        if flags.seed is not None or flags.prior or flags.settings or flags.values:
            raise InputError(
                "--seed, --prior, --set and --values are for a scenario, not a shortlist"
            )
        return lots
    try:
        return flags.load(lots)
    except InputError as error:
        raise InputError(
            f"{error}\nWithout --prices, {lots} is read as a scenario. A shortlist needs "
            "--prices MODEL, from `seqauction fit`, and --budget."
        ) from None


def _share_in(text: str) -> float:
    """No house asks for more than the price again, so 25 is 25%."""
    from policies import InputError

    complaint = InputError(
        f"--premium takes a share below 100%, as in 25% or 0.25; got {text!r:.40}"
    )
    try:
        number = float(text.strip().removesuffix("%"))
    except ValueError:
        raise complaint from None
    share = number / 100 if "%" in text or number > 1 else number
    if not 0 <= share < 1:
        raise complaint
    return share


COMMANDS = (advise,)
