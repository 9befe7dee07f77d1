"""A comparison of solvers."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from policies.display import clipped
from sim.studies.comparison import EFFECTS_PLOT, LOSS_PLOT, Comparison
from sim.studies.machinery.labels import describe
from sim.theory.intervals import FALLS, Verdict
from sim.views.drawing.effects import effects_figure
from sim.views.drawing.figures import as_png
from sim.views.kinds.comparison_advice import advice as advice
from sim.views.kinds.comparison_listings import (
    MEANINGS,
    Row,
    loss_of,
    of_switchers,
    scripts_in,
    share_of,
    with_speed_ups,
)
from sim.views.kinds.comparison_listings import listings as listings
from sim.views.kinds.comparison_plots import differences, loss_against_time
from sim.views.kinds.comparison_plots import to_plot as to_plot
from sim.views.kinds.study import (
    failed_in_brief,
    failures,
    seeds_of,
    study_card,
    the_same_in_all,
)
from sim.views.pages.page import SETTINGS_WITH_FLAGS, Command, Page, Tile, seeds_flag, tile
from sim.views.text.cards import Card
from sim.views.text.listings import names
from sim.views.text.numbers import MISSING, is_missing, number, rounded_up

_CHANGES = {
    Verdict.HIGHER: "is a gain",
    Verdict.LOWER: "is a loss",
    Verdict.ZERO: "is exactly zero",
    Verdict.UNCLEAR: "cannot be told from zero",
}


def line(comparison: Comparison) -> str:
    return f"<{_title(comparison)}{failed_in_brief(comparison)}>"


def card(comparison: Comparison) -> Card:
    return study_card(comparison, _title(comparison), _advised(comparison), listings(comparison))


def page(comparison: Comparison) -> Page:
    figures = {}
    if _has_effects(comparison):
        figures["Loss against the settings"] = _effects(comparison)
    if _approximations(comparison):
        figures["Loss against time"] = loss_against_time(comparison)
    if not comparison.live.empty:
        figures["Differences in the live market"] = differences(comparison)
    flags = [setting for setting in SETTINGS_WITH_FLAGS if setting != "solver"]
    return Page(
        title=_headline(comparison),
        finding=_advised(comparison),
        figures=figures,
        listings=listings(comparison) + failures(comparison),
        command=Command("compare", seeds_flag(comparison.origin.seeds), own_flags=flags),
        tiles=_tiles(comparison),
    )


def data(comparison: Comparison) -> dict[str, Any]:
    tables = {"fixed": comparison.fixed, "live": comparison.live, "learned": comparison.learned}
    return tables | {"advice": advice(comparison)}


def files(comparison: Comparison) -> dict[str, bytes]:
    found = {} if comparison.fixed.empty else {LOSS_PLOT: as_png(loss_against_time(comparison))}
    return found | (
        {EFFECTS_PLOT: as_png(_effects(comparison))} if _has_effects(comparison) else {}
    )


def _has_effects(comparison: Comparison) -> bool:
    varied = [key for key in comparison.settings if len(set(comparison.fixed.get(key, ()))) > 1]
    return bool(varied and _approximations(comparison))


def _effects(comparison: Comparison) -> Figure:
    roles = {"x": None, "hue": "solver", "col": None}
    return effects_figure(*to_plot(comparison, None, ()), roles, None)


def _advised(comparison: Comparison) -> str:
    return f"{finding(comparison)} {advice(comparison)}".strip()


def _title(comparison: Comparison) -> str:
    tables = comparison.fixed, comparison.live
    solvers = list(dict.fromkeys(name for table in tables for name in table.get("solver", ())))
    markets = seeds_of(comparison)
    return f"Comparison of {names([clipped(name, 30) for name in solvers], 4)} on {markets}"


def _approximations(comparison: Comparison) -> list[Row]:
    """From the least loss to the greatest, as a share of the surplus where that is known."""
    if comparison.fixed.empty:
        return []
    table = with_speed_ups(comparison)
    order = [key for key in ("loss_share", "loss", "seconds") if key in table]
    ranked = table[table["solver"] != "exact"].sort_values(order, na_position="first")
    return list(ranked.to_dict("records"))


def _cost(row: Row) -> str:
    share = share_of(row)
    return f"{loss_of(row).value} in utility" if share == MISSING else f"{share} of the surplus"


def _headline(comparison: Comparison) -> str:
    rows = _approximations(comparison)
    if not rows:
        return f"Solvers compared on {seeds_of(comparison)}"
    if not rows[-1]["loss"]:
        return "Approximating lost no utility against fixed beliefs"
    return f"Approximating cost up to {_cost(rows[-1])}"


def _tiles(comparison: Comparison) -> list[Tile]:
    tiles, rows = [], _approximations(comparison)
    if rows:
        worst = rows[-1]
        if not is_missing(worst.get("certified_loss")):
            label, bound = f"Proven bound: {_who(comparison, worst)}", worst["certified_loss"]
            tiles.append(Tile(label, rounded_up(bound, 2), meaning=MEANINGS["proven bound"]))
        meaning = f"{_cost(worst)}. {MEANINGS['loss']}"
        tiles.append(tile(f"Largest loss: {_who(comparison, worst)}", loss_of(worst), meaning))
        timed = [row for row in rows if not is_missing(row["speed_up"])]
        for fastest in sorted(timed, key=lambda row: row["speed_up"])[-1:]:
            label, times = f"Best speed-up: {_who(comparison, fastest)}", fastest["speed_up"]
            tiles.append(Tile(label, f"{number(times, 2)}×", meaning=MEANINGS["speed-up"]))
    if not comparison.live.empty and len(comparison.origin.seeds) > 1:
        verdicts = of_switchers(comparison)["verdict"]
        losers = f"{verdicts.isin(FALLS).sum()} of {len(verdicts)}"
        meaning = "Solvers with which a bidder that switches clearly loses utility."
        tiles.append(Tile("Worse in the live market", losers, meaning=meaning))
    return tiles


def _who(comparison: Comparison, row: Row) -> str:
    """Its solver, and as much as tells the row from the others of that solver."""
    keys = [*comparison.settings, *(["tick"] if "tick" in row else [])]
    at = describe({key: row[key] for key in keys if len(set(comparison.fixed.get(key, ()))) != 1})
    return clipped(row["solver"], 30) + (f" at {at}" if at else "")


def finding(comparison: Comparison) -> str:
    sentences = _on_priors(comparison) + _on_learned(comparison) + list(comparison.origin.notes)
    if not comparison.live.empty:
        seats = of_switchers(comparison)
        is_script = seats["solver"].isin(scripts_in(comparison))
        labels = [_who(comparison, row) for row in seats.to_dict("records")]
        seats = seats.assign(solver=labels)
        parts = _changes(comparison, seats[~is_script]) + _changes(comparison, seats[is_script])
        sentences.append(
            "In the live market, the change in utility for a bidder that switches from "
            f"{seats['baseline'].iloc[0]} {'; it '.join(parts)}."
        )
    return " ".join(sentences) or "Only the exact solver was measured."


def _changes(comparison: Comparison, seats: pd.DataFrame) -> list[str]:
    unvaried = seats["low"].isna() & (seats["verdict"] != Verdict.ZERO)
    parts = [
        f"{_CHANGES[Verdict(str(verdict))]} with {names(list(solvers), 4)}"
        for verdict, solvers in seats[~unvaried].groupby("verdict")["solver"]
    ]
    if unvaried.any():
        rows = seats[unvaried].to_dict("records")
        amounts = names([f"{number(row['difference'], 3)} with {row['solver']}" for row in rows], 4)
        seeds = min(row["markets"] for row in rows)
        parts.append(f"is {amounts} ({the_same_in_all(comparison, seeds)})")
    return parts


def _on_priors(comparison: Comparison) -> list[str]:
    rows = _approximations(comparison)
    proven = [row for row in rows if row.get("surplus", 0) > 0 and row["certified_loss"] >= 0]
    sentences = []
    if proven:
        shares = sorted(100 * row["certified_loss"] / row["surplus"] for row in proven)
        least, most = (f"{rounded_up(share, 2)}%" for share in (shares[0], shares[-1]))
        best = f" The best costs at most {least}." if least != most else ""
        sentences.append(
            f"Against the priors, each approximation is proven to cost the average bidder at most "
            f"{most} of its surplus, which is the exact plan's gain over staying out.{best}"
        )
    if rows:
        opening = "The true loss is" if proven else "Against the bidders' priors, the loss is"
        sentences.append(f"{opening} {_range(comparison, rows)}.")
    return sentences


def _on_learned(comparison: Comparison) -> list[str]:
    table = comparison.learned
    if table.empty:
        return []
    ranked = table[table["solver"] != "exact"].sort_values("loss_share", na_position="first")
    return [f"On learned beliefs it is {_range(comparison, ranked.to_dict('records'))}."]


def _range(comparison: Comparison, ranked: Sequence[Row]) -> str:
    least, most = ranked[0], ranked[-1]
    if not most["loss"]:
        return "0"
    highest = f"{_cost(most)} ({_who(comparison, most)})"
    if least is most:
        return highest
    lowest = loss_of(least).value if share_of(least) == MISSING else share_of(least)
    return f"from {lowest} ({_who(comparison, least)}) to {highest}"
