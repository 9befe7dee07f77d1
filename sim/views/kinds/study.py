"""What the views of all studies share."""

import math

import pandas as pd

from sim.studies.machinery.labels import describe
from sim.studies.machinery.study import Study, tables_of
from sim.theory.intervals import BY_INTERVAL, IN_EVERY_SEED, Interval, Verdict
from sim.views.pages.making import notice_of
from sim.views.text.cards import Card
from sim.views.text.listings import Listing, counted
from sim.views.text.numbers import Estimate, signed_estimate
from sim.views.text.settling import settling_in_brief

_MORE = "For a page with plots, use report(); for a paper, .to_latex() or .to_markdown()."


def study_line(study: Study, words: str, *, proven: bool = True) -> str:
    """`proven` says whether every optimum was that the words rest on."""
    unproven = "" if proven else "; understated where the optimum is unproven"
    schedule = settling_in_brief(study.origin.learners)
    return f"<{words}{unproven}{schedule}{failed_in_brief(study)}>"


def study_card(study: Study, title: str, finding: str, listings: list[Listing]) -> Card:
    tables = ", ".join(f".{name}" for name in tables_of(study))
    return Card(
        title=title + failed_in_brief(study),
        finding=finding,
        listings=listings + failures(study),
        notes=[notice(study), f"Its tables: {tables}. {_MORE}"],
        most_rows=20,
    )


def notice(study: Study) -> str:
    """It follows the study in the terminal, the card and the report."""
    marks = [table["scheduled"] for table in tables_of(study).values() if "scheduled" in table]
    scheduled = any(marked.any() for marked in marks)
    return notice_of(study.origin, scheduled)


def optimal_welfare(runs: pd.DataFrame) -> float:
    """The least of these runs', as the size beside which dust is told from money."""
    return float(runs["optimal_welfare"].min())


def failed_in_brief(study: Study) -> str:
    count = len(tables_of(study)["failures"])
    return f"; {count:,} failed" if count else ""


def failures(study: Study) -> list[Listing]:
    table = tables_of(study)["failures"]
    rows = [(describe(row.drop("error").to_dict()), row["error"]) for _, row in table.iterrows()]
    return [Listing("Failed runs", ("run", "cause"), rows, left=2)] if rows else []


def unit_of(study: Study) -> str:
    """What a seed stands for. It is a market only where it draws one."""
    is_drawn = study.origin.scenario.generator is not None and not study.origin.markets
    return "market" if is_drawn else "seed"


def seeds_of(study: Study, count: int | None = None) -> str:
    """As in "5 markets", or "5 seeds of one market". By default, all of the study's."""
    seeds = counted(len(study.origin.seeds) if count is None else count, unit_of(study))
    return seeds if unit_of(study) == "market" or study.origin.markets else f"{seeds} of one market"


def interval_note(study: Study) -> str:
    unit = unit_of(study)
    return (
        f"± or a range gives the 95% interval across {unit}s; a figure that did not vary has none."
    )


def change_note(study: Study) -> str:
    unit = unit_of(study)
    return (
        f"Paired by {unit}; pp is percentage points. ? marks a change that the {unit}s do not "
        f"establish, and = one that was {the_same_in_all(study)}."
    )


def the_same_in_all(study: Study, seeds: int | None = None) -> str:
    """Why a difference over so many seeds has no interval."""
    if seeds == 1:
        return "in a single seed"
    if unit_of(study) == "market":
        return "the same in each of these markets"
    return "the same in every seed" + ("" if study.origin.markets else " of this one market")


def change(difference: Interval, verdict: str, *, share: bool = False) -> Estimate:
    """A paired difference, with the marks that `change_note` explains.

    That of a `share`, such as efficiency, is in percentage points.
    """
    if verdict == Verdict.ZERO:
        return Estimate("exactly 0")
    if math.isinf(difference.mean):  # one of two medians is past the last round
        figure = Estimate("later" if difference.mean > 0 else "sooner")
    else:
        figure = signed_estimate(*difference, share=share)
    if verdict in BY_INTERVAL or math.isnan(difference.mean):
        return figure
    return figure._replace(mark="=" if verdict in IN_EVERY_SEED else "?")
