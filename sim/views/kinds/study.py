"""What the views of all studies share."""

from sim.studies.machinery.labels import describe
from sim.studies.machinery.study import Study, tables_of
from sim.views.text.cards import Card
from sim.views.text.listings import Listing
from sim.views.text.phrases import any_scheduled, schedule_in_brief


def study_line(study: Study, words: str, *, proven: bool = True) -> str:
    """`proven` says whether every optimum was that the words rest on."""
    unproven = "" if proven else "; understated where the optimum is unproven"
    schedule = schedule_in_brief(any_scheduled(study.origin.learners))
    return f"<{words}{unproven}{schedule}{failed_in_brief(study)}>"


def study_card(study: Study, title: str, finding: str, listings: list[Listing]) -> Card:
    tables = ", ".join(f".{name}" for name in tables_of(study))
    return Card(
        title=title + failed_in_brief(study),
        finding=finding,
        listings=listings + failures(study),
        notes=[f"Its tables: {tables}. For a page with plots, use report()."],
        most_rows=20,
    )


def failed_in_brief(study: Study) -> str:
    count = len(tables_of(study)["failures"])
    return f"; {count:,} failed" if count else ""


def failures(study: Study) -> list[Listing]:
    table = tables_of(study)["failures"]
    rows = [(describe(row.drop("error").to_dict()), row["error"]) for _, row in table.iterrows()]
    return [Listing("Failed runs", ("run", "cause"), rows, left=2)] if rows else []
