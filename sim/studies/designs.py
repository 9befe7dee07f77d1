"""The same markets and random numbers under several designs, beside VCG."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from statistics import median
from typing import Any

import pandas as pd

from policies.errors import InputError, at_place, unknown
from policies.problem.money import to_money
from policies.problem.traits import AUCTIONS, auction_names
from scenarios import Scenario
from scenarios.loading import Source, load
from scenarios.schema.fields import rule_label
from scenarios.schema.order import ORDER_WORDS
from scenarios.schema.settings import typed, warn_of_no_effect
from scenarios.schema.validation import changed
from sim.jobs.progress import ProgressChoice
from sim.market import Market
from sim.results.measures import MEASURES
from sim.results.origin import Recipe
from sim.storage.files import Location
from sim.studies.machinery.batches import conducting
from sim.studies.machinery.jobs import Job, require_distinct, seeds_from
from sim.studies.machinery.labels import label_of, only_from_python, with_commas
from sim.studies.machinery.measuring import MEASURE_RUN, change_in, runs_table
from sim.studies.machinery.study import StoredAs, Study, with_fitting_learners
from sim.studies.machinery.yardstick import VCG, is_vcg, vcg_labels, vcg_work

PLOT = "designs.png"

_NAMED: dict[str, dict[str, Any]] = {
    **{name: {"auction": name} for name in auction_names()},
    **{name: {"order": name} for name in ORDER_WORDS},
    "resale": {"resale": True},
}

Settings = Mapping[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Designs(Study):
    """What `designs` returns. Intervals are 95% intervals across seeds.

    Attributes:
        summary: A row per design and measure: its mean, its paired difference from the first
            design, and the label of its `vcg`.
        runs: A row per design and seed, as in a sweep.
        failures: A row per failed run, with its `error`.
    """

    stored = StoredAs("designs", files=[PLOT])
    _view = "designs"

    summary: pd.DataFrame
    runs: pd.DataFrame
    failures: pd.DataFrame

    @property
    def baseline(self) -> str:
        """The first design, from which the differences are taken."""
        return str(self.summary["baseline"].iloc[0])


def designs(
    scenario: Source = "paper",
    designs: Sequence[str] | Mapping[str, Settings] | None = None,
    *,
    seeds: int | Sequence[int] = 20,
    out: Location | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: ProgressChoice = None,
) -> Designs:
    """Play each seed under each design, and compare them with the first.

    Bidders with fixed values and no named learner use `by_holdings`, since a schedule would decide
    the outcome.

    Args:
        scenario: A scenario, a bundled name, or a file.
        designs: Each is a name such as "second-price", a setting such as "reserve=2", or several
            of these joined by "+". One that names no auction rule has the first design's. A
            mapping gives each design's settings by a label of your own. By default, the scenario
            as it stands, and then the other rules, resale, a reserve and the reversed order.
        seeds: How many, from the scenario's seed upward; or the seeds themselves.
        out: A folder for the results. What it already holds is not done again.
        workers: How many processes; by default, one for each core. 1 means this process.
        scheduler: The address of a Dask cluster to run on instead.
        progress: Whether to show a bar, or a function of the jobs done and their total.

    Returns:
        Each design's measures per round, and their paired differences from the first.
        Each stands beside the VCG of its own market.

    Example:
        >>> import seqauction
        >>> short = seqauction.load("transport").vary(rounds=4)
        >>> study = seqauction.designs(short, ["first-price", "reversed"], seeds=1, workers=1)
        >>> study.runs["design"].tolist()
        ['first-price', 'reversed', 'VCG']
    """
    loaded = load(scenario)
    base = with_fitting_learners(loaded).named(loaded.name)
    varied = _varied(base, designs)
    vcg_of = vcg_labels(base, varied)
    yardsticks = _yardsticks(base, varied, vcg_of)
    chosen = seeds_from(base.seed, seeds, len(varied) + len(yardsticks))
    jobs = [
        Job({"design": label, "seed": seed}, MEASURE_RUN, changed(own, seed=seed))
        for label, own in varied.items()
        for seed in chosen
    ]
    for label, market in yardsticks.items():
        work = vcg_work(market)
        jobs += [Job({"design": label, "seed": s}, work, changed(market, seed=s)) for s in chosen]
    recipe = _recipe(base, varied, designs if isinstance(designs, Mapping) else {})
    baseline = next(iter(varied))

    with conducting(
        Designs, base, out=out, workers=workers, scheduler=scheduler, progress=progress
    ) as batches:
        done, failures, reused = batches.run(jobs)
        defined = [job for job in done if job.result is not None]
        if not any(job.labels["design"] == baseline for job in defined):
            raise InputError(f"every run of {baseline} failed; the first: {failures['error'][0]}")
        runs = runs_table(defined)
        summary = pd.DataFrame(_compared(runs, baseline))
        study = Designs(
            summary=summary.assign(vcg=[vcg_of.get(label, label) for label in summary["design"]]),
            runs=runs,
            failures=failures,
            reused=reused,
            origin=batches.origin(chosen, list(varied.values()), recipe),
        )
        batches.save(study)
    return study


def read_design(text: str, scenario: Scenario) -> tuple[str, dict[str, Any]]:
    """The label and settings of names and KEY=VALUE settings joined by pluses."""
    labels, settings = [], dict[str, Any]()
    for part in _parts_of(str(text)):
        word = f"reserve={_modest_reserve(scenario):.12g}" if part == "reserve" else part
        key, equals, value = word.partition("=")
        if not equals and word not in _NAMED:
            raise InputError(unknown("design", word, [*_NAMED, "reserve", "KEY=VALUE"]))
        new = {key.strip(): typed(value)} if equals else _NAMED[word]
        for repeated in new.keys() & settings.keys():
            warn_of_no_effect(f"{repeated} that came first", f"the design {text} sets it again")
        settings |= new
        labels.append(word)
    return "+".join(labels), settings


def _parts_of(design: str) -> list[str]:
    """A plus also stands within a value, as in `reserve=1e+3` and `order=fuel+truck`."""
    parts: list[str] = []
    for piece in map(str.strip, design.split("+")):
        is_whole = "=" in piece or piece in (*_NAMED, "reserve")
        in_order = bool(parts) and parts[-1].partition("=")[0].strip() == "order"
        if parts and not is_whole and (in_order or not piece[:1].islower()):
            parts[-1] += f"+{piece}"
        else:
            parts.append(piece)
    return parts


def _modest_reserve(scenario: Scenario) -> float:
    """Half of what bidders first expect a resource to cost, in whole ticks."""
    spec = scenario.resolve()
    means = [p.mean for seat in range(len(spec.bidders)) for p in spec.problem_at(seat)[1].values()]
    return to_money(max(round(median(means) / 2 / spec.tick), 1), spec.tick)


def _read_designs(texts: Sequence[str], base: Scenario) -> list[tuple[str, Settings]]:
    """A design that names no auction rule has the baseline's, which may not be the scenario's."""
    pairs = [read_design(text, base) for text in texts]
    rule = pairs[0][1].get("auction", base.auction) if pairs else base.auction
    return [(label, {"auction": rule} | settings) for label, settings in pairs]


def _default_designs(base: Scenario) -> list[tuple[str, Settings]]:
    """The scenario as it stands, under its rule's name, and then one change at a time."""
    changes = [rule for rule in AUCTIONS if rule != base.auction]
    changes += ["resale=false" if base.resale else "resale", "reserve"]
    changes += ["listed" if base.order == "reversed" else "reversed"]
    return [(rule_label(base.auction), {}), *(read_design(text, base) for text in changes)]


def _varied(
    base: Scenario, designs: Sequence[str] | Mapping[str, Settings] | None
) -> dict[str, Scenario]:
    """Each design's scenario. One that cannot be played is refused, or left out if a default."""
    if designs is None:
        pairs = _default_designs(base)
    elif isinstance(designs, Mapping):
        pairs = [(str(label), settings) for label, settings in designs.items()]
    else:
        pairs = _read_designs([designs] if isinstance(designs, str) else designs, base)
    require_distinct("designs", [label for label, _ in pairs])
    found = {}
    for label, settings in pairs:
        try:
            with at_place(f"design {label}"):
                if is_vcg(label) or "seed" in settings:
                    raise InputError("VCG is always added, and all designs share the seeds")
                own = base.vary(**settings)
                Market(own)  # which refuses what cannot be played
            found[label] = own
        except InputError as error:
            if designs is not None or not found:
                raise
            warnings.warn(f"left out {error}", stacklevel=3)
    return found


def _yardsticks(
    base: Scenario, varied: Mapping[str, Scenario], vcg_of: Mapping[str, str]
) -> dict[str, Scenario]:
    """The market of each VCG, by its label."""
    markets: dict[str, Scenario] = {}
    for design, label in vcg_of.items():
        markets.setdefault(label, base if label == VCG else varied[design])
    return markets


def _recipe(
    base: Scenario, varied: Mapping[str, Scenario], settings: Mapping[str, Settings]
) -> Recipe:
    """`settings` are those of the designs that have labels of the user's own."""
    by_label = {str(label): own for label, own in settings.items()}
    words: list[str] = []
    for label, scenario in varied.items():
        own = by_label.get(label, {})
        spellings = [label, _spelled(own), _spelled({"auction": scenario.auction, **own})]
        fitting = [word for word in spellings if _is_design([*words[:1], word], base, scenario)]
        if not fitting or fitting[0] in words:
            return only_from_python(f"the design {label}")
        words.append(fitting[0])
    caveat = "" if words == list(varied) else "It labels the designs by their settings."
    return Recipe(["--designs", with_commas(words)], caveat)


def _spelled(settings: Settings) -> str:
    return "+".join(f"{key}={label_of(value)}" for key, value in settings.items())


def _is_design(words: Sequence[str], base: Scenario, wanted: Scenario) -> bool:
    """Whether the last of these words gives that scenario. The first is the baseline."""
    with suppress(InputError):
        label, settings = _read_designs(words, base)[-1]
        return "," not in label and label == words[-1] and base.vary(**settings) == wanted
    return False


def _compared(runs: pd.DataFrame, baseline: str) -> Iterator[dict[str, Any]]:
    by_design = {
        str(label): own.set_index("seed") for label, own in runs.groupby("design", sort=False)
    }
    for label, own in by_design.items():
        for measure in MEASURES:
            if measure.design_heading:
                labels = {"design": label, "baseline": baseline, "measure": measure.design_heading}
                yield labels | change_in(measure, before=by_design[baseline], after=own)
