"""Writing one self-contained HTML page for a run or a study."""

import base64
import itertools
import os
from pathlib import Path

import jinja2
from matplotlib.figure import Figure

from policies import InputError
from policies.display import view_of
from sim.results.run import Run
from sim.storage import files
from sim.storage.derived import REPORT, require_room_for_report, write_report
from sim.storage.run_folder import open_run
from sim.storage.study_folder import holds_tables
from sim.studies.machinery.opening import kind_in, open_study
from sim.studies.machinery.study import Study, tables_of
from sim.views.drawing.figures import as_png
from sim.views.pages.making import making
from sim.views.pages.page import Page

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
        >>> import tempfile, seqauction as sa
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     run = sa.run(sa.load("transport").vary(rounds=4), folder)
        ...     sa.report(run).name
        'report.html'
    """
    home: Path | None
    if isinstance(folder, Result):
        result, home = folder, _home_of(folder)
    elif isinstance(folder, str | os.PathLike):
        result, home = _opened(Path(folder)), Path(folder)
    else:
        raise InputError(
            f"report takes a run, a study or the folder of one, not a {type(folder).__name__}"
        )
    path = _default_path(home) if out is None else Path(out)
    require_room_for_report(path, home)
    html = _html(result, path.name)
    page = html.encode(errors="backslashreplace")  # a file's name need not be Unicode
    write_report(path, page, home)
    return path


def _opened(folder: Path) -> Result:
    if (folder / "run.json").exists():
        return open_run(folder)
    kind = kind_in(folder)
    if kind is not None:
        return open_study(kind, folder)
    raise InputError(
        f"{folder}: {'holds no run or study' if folder.is_dir() else 'no such folder'}"
    )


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


def _html(result: Result, file_name: str) -> str:
    page: Page = view_of(result).page(result)
    templates = jinja2.Environment(loader=jinja2.PackageLoader("sim.views.pages"), autoescape=True)
    return templates.get_template("report.html").render(
        page=page,
        making=making(page.command, result.origin, file_name),
        figures={caption: _as_address(figure) for caption, figure in page.figures.items()},
        listings=[listing.shortened(250) for listing in page.listings],
    )


def _as_address(figure: Figure) -> str:
    return "data:image/png;base64," + base64.b64encode(as_png(figure)).decode()
