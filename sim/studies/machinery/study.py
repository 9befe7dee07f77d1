"""What a kind of study declares."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from importlib import import_module
from types import ModuleType
from typing import ClassVar, NamedTuple

import pandas as pd

from policies.display import Shown
from scenarios import Scenario
from scenarios.scenario import learners_in
from scenarios.schema.settings import naming_learner
from scenarios.schema.validation import changed
from sim.results.origin import Origin, Recipe
from sim.storage.study_folder import FolderContents

Tables = Mapping[str, pd.DataFrame]


class Format1(NamedTuple):
    """For folders of the first release, which record neither their files nor how they were made."""

    learners: Callable[[Scenario, Tables], Sequence[str]] = lambda base, _: learners_in(base)
    recipe: Recipe = Recipe(obstacle="the folder does not record the settings of the study")
    plot_size: tuple[int, int] | None = None  # in pixels


class StoredAs(NamedTuple):
    """How a kind of study is stored. Folders hold these names, so they must never change."""

    name: str  # its manifest is NAME.json
    files: Sequence[str] = ()  # what its command writes beside the tables, such as plots
    format_1: Format1 = Format1()


@dataclass(frozen=True, eq=False, repr=False)
class Study(Shown):
    """What the results of `sweep`, `compare`, `designs`, `arrange` and `reproduce` all offer.

    Attributes:
        reused: How many runs the folder already held, so that they were not played again.
    """

    # A subclass is a frozen dataclass, and sets `stored` and `_view`. Its DataFrame fields are its
    # tables, and one of them is `failures`. They and the origin are all that a folder keeps, so any
    # other field needs a default. A table with a default may be absent from an older folder.
    stored: ClassVar[StoredAs]

    origin: Origin = field(kw_only=True)
    reused: int = field(kw_only=True)

    def to_frame(self, table: int | str = 1) -> pd.DataFrame:
        """A table as the study prints it: rounded text, with intervals.

        The study's own tables, such as `summary`, have the numbers in full.

        Args:
            table: Its number, from 1, or words of its title. Those that only the report shows
                can be had too.

        Example:
            >>> import seqauction
            >>> short = seqauction.load("transport").vary(rounds=2)
            >>> study = seqauction.sweep(short, 1, {"reserve": [99]}, workers=1)
            >>> study.to_frame()["revenue"].tolist()
            ['0']
        """
        frame: pd.DataFrame = _printed_tables().to_frame(self, table)
        return frame

    def to_latex(self, table: int | str | None = None) -> str:
        """The tables that the study prints, as LaTeX that needs the package booktabs.

        Args:
            table: Only this one, as for `to_frame`.

        Example:
            >>> import seqauction
            >>> study = seqauction.sweep(seqauction.load("transport").vary(rounds=2), 1, workers=1)
            >>> print(study.to_latex("convergence").splitlines()[2].strip())
            \\caption{Convergence and losses}
        """
        return str(_printed_tables().to_latex(self, table))

    def to_markdown(self, table: int | str | None = None) -> str:
        """The tables that the study prints, as Markdown.

        Args:
            table: Only this one, as for `to_frame`.

        Example:
            >>> import seqauction
            >>> study = seqauction.sweep(seqauction.load("transport").vary(rounds=2), 1, workers=1)
            >>> study.to_markdown(2).splitlines()[0]
            '**Convergence and losses**'
        """
        return str(_printed_tables().to_markdown(self, table))


def _printed_tables() -> ModuleType:
    """Views are above studies, so this one is imported only when asked for, as `Shown` does."""
    return import_module("sim.views.tables")


def contents_of(kind: type[Study]) -> FolderContents:
    return FolderContents(
        name=kind.stored.name,
        tables=[each.name for each in fields(kind) if each.type is pd.DataFrame],
        files=kind.stored.files,
        format_1_plot_size=kind.stored.format_1.plot_size,
    )


def tables_of(study: Study) -> dict[str, pd.DataFrame]:
    return {name: getattr(study, name) for name in contents_of(type(study)).tables}


def with_fitting_learners(scenario: Scenario) -> Scenario:
    """For a study in which a schedule must not decide the outcome."""
    return changed(scenario, **naming_learner(dict(scenario), "by_holdings", redrawn_too=False))
