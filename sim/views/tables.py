"""The tables that a run or a study prints, for a paper."""

import pandas as pd

from policies import InputError
from policies.display import Shown, view_of
from sim.views.text.listings import Listing, worth_showing
from sim.views.text.table_formats import as_frame, as_latex, as_markdown

Choice = int | str | None


def to_frame(result: Shown, table: Choice) -> pd.DataFrame:
    return as_frame(_chosen(result, 1 if table is None else table)[0])


def to_latex(result: Shown, table: Choice) -> str:
    return "\n".join(map(as_latex, _chosen(result, table)))


def to_markdown(result: Shown, table: Choice) -> str:
    return "\n".join(map(as_markdown, _chosen(result, table)))


def _chosen(result: Shown, table: Choice) -> list[Listing]:
    """By its number or words of its title; or with None, those that the terminal shows."""
    listings: list[Listing] = [each for each in view_of(result).listings(result) if each.rows]
    if table is None:
        return worth_showing(listings)
    numbered = {str(number): each for number, each in enumerate(listings, 1)}
    wanted = str(table).strip().lower()
    if wanted.isdigit():
        found = [numbered[wanted]] if wanted in numbered else []
    else:
        found = [each for each in listings if wanted in each.title.lower()]
    if len(found) != 1:
        choices = "; ".join(f"{number} {each.title!r}" for number, each in numbered.items())
        fault = "several tables match" if found else "no table matches"
        raise InputError(f"{fault} {table!r:.60}; give a number or words of a title: {choices}")
    return found
