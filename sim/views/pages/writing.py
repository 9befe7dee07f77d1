"""Writing one self-contained HTML page for a run or a study."""

import itertools
import os
from pathlib import Path

from policies import InputError
from policies.display import view_of
from sim.results.run import Run
from sim.storage import files
from sim.storage.derived import REPORT, report_output, write_report
from sim.storage.run_folder import open_run
from sim.storage.run_manifest import MANIFEST
from sim.storage.study_folder import holds_tables
from sim.studies.machinery.opening import open_study
from sim.studies.machinery.study import Study, tables_of
from sim.views.pages.making import making
from sim.views.pages.page import Page
from sim.views.pages.rendering import rendered

Result = Run | Study


def report(folder: files.Location | Result, out: files.Location | None = None) -> Path:
    """Write one self-contained HTML page for a run or a study.

    It replaces an earlier report that nobody has edited, and no other file.

    Args:
        folder: A run, a study, or the folder of one.
        out: The file to write. By default report.html in the results' folder. Results that no
            folder holds get a new file in the working directory: report.html, or else
            report-2.html, and so on.

    Returns:
        The path of the page.

    Example:
        >>> import tempfile
        >>> import seqauction
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     run = seqauction.run(seqauction.load("transport").vary(rounds=4), folder)
        ...     seqauction.report(run).name
        'report.html'
    """
    home: Path | None
    if isinstance(folder, Result):
        result, home = folder, _home_of(folder)
    elif isinstance(folder, str | os.PathLike):
        result, home = open_result(Path(folder)), Path(folder)
    else:
        raise InputError(
            f"report takes a run, a study or the folder of one, not a {type(folder).__name__}"
        )
    path = _default_path(home) if out is None else Path(out)
    report_output(home).require_room(path)
    page: Page = view_of(result).page(result)
    write_report(path, rendered(page, making(page.command, result.origin, path.name)), home)
    return path


def open_result(folder: Path) -> Result:
    return open_run(folder) if (folder / MANIFEST).exists() else open_study(folder)


def _home_of(result: Result) -> Path | None:
    """The folder that these results were saved in, unless it has gone on to hold others."""
    if isinstance(result, Run):
        folder = result.record.folder
        return folder if folder and open_run(folder).record.parts == result.record.parts else None
    folder = result.origin.folder
    return folder if folder and holds_tables(folder, tables_of(result)) else None


def _default_path(home: Path | None) -> Path:
    if home is not None:
        return home / REPORT
    numbered = (f"report-{number}.html" for number in itertools.count(2))
    return Path(next(n for n in itertools.chain([REPORT], numbered) if not os.path.lexists(n)))
