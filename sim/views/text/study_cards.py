"""Each kind of study in a line and as a card."""

from typing import TYPE_CHECKING

from sim.views.cards import Card
from sim.views.listings import Listing, clipped, counted, names
from sim.views.text import of_designs, of_studies, of_sweeps
from sim.views.text.phrases import SCHEDULE_IN_BRIEF, any_scheduled, beside_exploitability, percent

if TYPE_CHECKING:
    from sim.studies.comparison import Comparison
    from sim.studies.designs import Designs
    from sim.studies.reproduction import Reproduction
    from sim.studies.sweep import Sweep

    _Study = Sweep | Comparison | Designs | Reproduction


def sweep_line(sweep: "Sweep") -> str:
    best = sweep.summary.sort_values("final_efficiency", ascending=False).to_dict("records")[0]
    figures = beside_exploitability(percent(best["final_efficiency"]), of_sweeps.gained(best))
    where = ""
    if len(sweep.summary) > 1:
        where = f" was highest with {clipped(of_sweeps.labels_of(sweep, best))}, at"
    return _line(sweep, f"{_sweep_title(sweep)}: mean final efficiency{where} {figures}")


def sweep_card(sweep: "Sweep") -> Card:
    return _card(sweep, _sweep_title(sweep), of_sweeps.finding(sweep), of_sweeps.listings(sweep))


def _sweep_title(sweep: "Sweep") -> str:
    return (
        f"Sweep of {counted(len(sweep.runs), 'run')} on {counted(len(sweep.origin.seeds), 'seed')}"
    )


def comparison_line(comparison: "Comparison") -> str:
    return f"<{_comparison_title(comparison)}{_failed(comparison)}>"


def comparison_card(comparison: "Comparison") -> Card:
    finding = of_studies.comparison_finding(comparison)
    listings = of_studies.comparison_listings(comparison)
    return _card(comparison, _comparison_title(comparison), finding, listings)


def _comparison_title(comparison: "Comparison") -> str:
    tables = comparison.fixed, comparison.live
    solvers = list(dict.fromkeys(name for table in tables for name in table.get("solver", ())))
    markets = counted(len(comparison.origin.seeds), "market")
    return f"Comparison of {names([clipped(name, 30) for name in solvers], 4)} on {markets}"


def designs_line(result: "Designs") -> str:
    best = of_designs.most_efficient(result)
    standing = f"highest under {clipped(best)}, at {of_designs.standing(result, best)}"
    return _line(result, f"{_designs_title(result)}: mean efficiency was {standing}")


def designs_card(result: "Designs") -> Card:
    listings = of_designs.listings(result)
    return _card(result, _designs_title(result), of_designs.finding(result), listings)


def _designs_title(result: "Designs") -> str:
    count = len(set(result.summary["design"]) - {of_designs.VCG})
    return f"Study of {counted(count, 'design')} on {counted(len(result.origin.seeds), 'market')}"


def reproduction_line(reproduction: "Reproduction") -> str:
    return _line(reproduction, _reproduction_title(reproduction))


def reproduction_card(reproduction: "Reproduction") -> Card:
    finding = of_studies.reproduction_finding(reproduction)
    listings = of_studies.reproduction_listings(reproduction)
    return _card(reproduction, _reproduction_title(reproduction), finding, listings)


def _reproduction_title(reproduction: "Reproduction") -> str:
    experiments = counted(len(reproduction.origin.seeds), "experiment")
    return f"Reproduction of the paper's Table 1, from {experiments}"


def _line(study: "_Study", words: str) -> str:
    proven = study.runs["optimum_proven"].all() if hasattr(study, "runs") else True
    unproven = "" if proven else "; understated where the optimum is unproven"
    schedule = SCHEDULE_IN_BRIEF * any_scheduled(study.origin.learners)
    return f"<{words}{unproven}{schedule}{_failed(study)}>"


def _failed(study: "_Study") -> str:
    return f"; {len(study.failures):,} failed" * bool(len(study.failures))


def _card(study: "_Study", title: str, finding: str, listings: list[Listing]) -> Card:
    tables = [f".{name}" for name, value in vars(study).items() if hasattr(value, "columns")]
    return Card(
        title + _failed(study),
        finding,
        listings + of_studies.failures(study.failures),
        [f"Its tables: {', '.join(tables)}. For a page with plots, use report()."],
        most_rows=20,
    )
