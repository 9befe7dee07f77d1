"""The bid sheet: one page that follows a plan through the sale, on a phone or on paper."""

import base64
import hashlib
import json
from importlib.resources import files
from itertools import islice
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from policies import Event, InputError
from policies.display import clipped
from sim.buying.advice.plan import Plan
from sim.buying.advice.situations import Situation, money_columns, situations, steps_of
from sim.storage.files import Location
from sim.storage.report_seal import SHEET_OUTPUT, sealed
from sim.views.text import plans as words
from sim.views.text.listings import Listing
from sim.views.text.numbers import chance, in_full

MOST_LIMITS = 1_000_000  # states × money levels, in a page of about 8 MB
MOST_ROWS = 400  # on paper
_MOST_COLUMNS = 12
_LETTERS_ACROSS = 90  # what a printed page has for them


def bid_sheet(plan: Plan, out: Location) -> Path:
    """Write a plan as one HTML page, which prints, and works on a phone with no network.

    A plan of more than a million limits gets a page with only the limits that fit on paper.

    Args:
        plan: As `advise` makes it.
        out: The file. It replaces an earlier bid sheet that nobody has edited, and no other file.

    Returns:
        The path of the page.

    Example:
        >>> import tempfile
        >>> import seqauction
        >>> plan = seqauction.advise(seqauction.load("transport"))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     seqauction.bid_sheet(plan, f"{folder}/bids.html").name
        'bids.html'
    """
    if not isinstance(plan, Plan):
        raise InputError(f"bid_sheet takes what `advise` returns, not a {type(plan).__name__}")
    path = Path(out)
    SHEET_OUTPUT.require_room(path)
    templates = jinja2.Environment(loader=jinja2.PackageLoader("sim.views.pages"), autoescape=True)
    script = (files("sim.views.pages") / "templates" / "bid_sheet.js").read_text(encoding="utf-8")
    page = templates.get_template("bid_sheet.html").render(
        sentences=filter(None, [words.terms(plan), words.progress(plan), words.expectations(plan)]),
        notes=plan.notes,
        too_large=too_large(plan),
        listings=filter(None, [_first_limits(plan), _later_limits(plan)]),
        data=None if too_large(plan) else _data(plan),
        script=script,
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    SHEET_OUTPUT.write(path, sealed(page.encode(errors="backslashreplace")))
    return path


def too_large(plan: Plan) -> str:
    """Why the page cannot follow the sale, if it cannot."""
    limits = len(plan.problem.graph.win) * plan.problem.levels
    if limits <= MOST_LIMITS:
        return ""
    return (
        f"This plan has {limits:,} limits, and a bid sheet holds {MOST_LIMITS:,}, so the sheet "
        "cannot follow the sale. After each win, plan again with --so-far."
    )


def _first_limits(plan: Plan) -> Listing:
    lots = [plan.buyer.lots[step] for step in steps_of(plan) if isinstance(step, str)]
    rows = [
        (
            lot.name,
            clipped(lot.about, 160),
            words.in_cents(lot.value),
            words.likely_prices(lot),
            words.limit_in_brief(plan.limit(lot.name)),
        )
        for lot in lots
    ]
    note = "These limits hold only until you win a lot."
    if plan.problem.events:
        note = "These limits hold only until you win a lot, or an event happens."
    note += " They are hammer prices. Four prices in five should fall in the likely range."
    headings = ("lot", "about", "value", "likely price", "limit")
    return Listing("Limits until your next win", headings, rows, left=2, note=note)


def _later_limits(plan: Plan) -> Listing | None:
    width = len(in_full(plan.problem.endowment // plan.tick * plan.tick)) + 2
    columns = money_columns(plan, most=min(_MOST_COLUMNS, _LETTERS_ACROSS // width))
    found = list(islice(situations(plan, columns), MOST_ROWS + 1))
    title = "Limits after a win"
    if len(found) > MOST_ROWS:
        note = f"They take more than {MOST_ROWS} rows. On paper, plan again with --so-far."
        return Listing(title, (), [], note=note)
    if not found:
        return None
    by_room = plan.problem.additive
    second = ["room left" if by_room else "holding"] if plan.buyer.caps or not by_room else []
    rows = []
    for situation in found:
        described = [_room(plan, situation) if by_room else _held(plan, situation)]
        limits = ["–" if limit is None else in_full(limit) for limit in situation.limits]
        rows.append([situation.lot, *(described if second else []), *limits])
    note = (
        "The columns are what is left of your budget, after any premium. Use the largest that you "
        "still have. Do not bid where there is a dash, no row or no such column."
    )
    headings = ["lot", *second, *map(words.in_cents, columns)]
    return Listing(title, headings, rows, left=1 + len(second), note=note)


def _room(plan: Plan, situation: Situation) -> str:
    pairs = zip(plan.buyer.caps, situation.room, strict=True)
    return ", ".join(f"{room} {words.cap_label(cap)}" for cap, room in pairs)


def _held(plan: Plan, situation: Situation) -> str:
    return ", ".join([*plan.so_far.won, *plan.so_far.happened, *situation.holdings]) or "nothing"


def _data(plan: Plan) -> dict[str, Any]:
    """What the page's script works from. Money is at the hammer."""
    buyer, problem, graph = plan.buyer, plan.problem, plan.problem.graph
    steps = steps_of(plan)
    places = {step if isinstance(step, str) else step.name: i for i, step in enumerate(steps)}
    data = {
        "steps": [_step(plan, step) for step in steps],
        "earlier": _earlier_results(plan),
        "caps": [
            {
                "label": words.cap_label(cap),
                "room": buyer.room_left(cap, plan.so_far),
                "coversAll": cap.group is None,
            }
            for cap in buyer.caps
        ],
        "money": buyer.money_left(plan.so_far),
        "premium": buyer.premium,
        "tick": plan.tick,
        "levels": problem.levels,
        "ascending": words.is_ascending(plan),
        "leastBid": 0 if buyer.may_bid_nothing else 1,
        "banked": plan.banked,
        "moneyValue": problem.money_value if problem.purse.linear else None,
        "utilities": None if problem.purse.linear else problem.purse.utilities.tolist(),
        "opening": plan.opening_state,
        "waitsFor": [places.get(name, -1) for name in graph.shape.waits_for],
        "win": graph.win,
        "lose": graph.lose,
        "worth": graph.worth[len(graph.win) :].tolist(),  # in the final states
        "bids": _packed(plan.policy.bid_table(), "<i2"),
        "gains": _packed(plan.policy.value_table() - problem.purse.utilities, "<f4"),
    }
    # Results are kept under this key, so that another plan's sheet never shows them.
    return data | {"key": hashlib.sha256(json.dumps(data).encode()).hexdigest()}


def _step(plan: Plan, step: str | Event) -> dict[str, Any]:
    if isinstance(step, Event):
        return {"name": step.name, "isEvent": True}
    lot = plan.buyer.lots[step]
    return {
        "name": lot.name,
        "about": clipped(lot.about, 300),
        "value": lot.value,
        "median": lot.median,
        "likely": words.likely_prices(lot),
        "unsold": chance(1 - lot.sold_chance) if lot.sold_chance < 0.995 else "",
        "caps": [index for index, cap in enumerate(plan.buyer.caps) if cap.covers(lot.group)],
    }


def _earlier_results(plan: Plan) -> dict[str, Any]:
    """So that the page can hand back all results so far, as `--so-far` reads them."""
    so_far, column = plan.so_far, plan.buyer.group_column
    to_come = set(so_far.to_come)
    over = [name for name in plan.buyer.lots if name not in to_come]
    unlisted = [name for name in so_far.won if name not in plan.buyer.lots]
    known = [event.name for event in plan.problem.events if event.after not in to_come]
    rows = [
        [
            name,
            "yes" if name in so_far.won or name in so_far.happened else "no",
            so_far.won.get(name, ""),
            so_far.groups.get(name, "") if name in unlisted else "",
        ]
        for name in [*unlisted, *over, *known]
    ]
    has_groups = column is not None and any(row[-1] for row in rows)
    headings = ["lot", "won", "price", column] if has_groups else ["lot", "won", "price"]
    return {"headings": headings, "rows": rows}


def _packed(table: np.ndarray, kind: str) -> str:
    return base64.b64encode(table.astype(kind).tobytes()).decode()
