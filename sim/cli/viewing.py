"""Commands for seeing results: report, explain and serve."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from sim.cli import options as o
from sim.cli.terminal import print_json, say, say_verbatim, show


class _Format(StrEnum):
    HTML = "html"
    LATEX = "latex"
    MARKDOWN = "markdown"


_FORMAT = "With latex or markdown, print the tables in place of writing a page."
_TABLE = "With --format, only this table: its number, or words of its title."


def report(
    folder: o.Folder,
    out: Annotated[Path | None, Option(metavar="FILE", help="Default: DIR/report.html.")] = None,
    format: Annotated[_Format, Option(help=_FORMAT)] = _Format.HTML,
    table: Annotated[str | None, Option(help=_TABLE)] = None,
    json: o.Json = False,
) -> None:
    """Write one self-contained HTML page for a run or a study, or print its tables for a paper."""
    import sim
    from policies import InputError

    if format is not _Format.HTML:
        if out is not None:
            raise InputError(f"--format {format} prints the tables; to keep them, add > {out}")
        _print_tables(folder, format, table, json)
        return
    if table is not None:
        raise InputError("--table needs --format latex or --format markdown")
    path = sim.report(folder, out)
    if json:
        print_json({"report": str(path)})
    else:
        print(f"Open {path.resolve().as_uri()}")


def _print_tables(folder: Path, format: _Format, table: str | None, json: bool) -> None:
    from sim.views import tables
    from sim.views.pages.writing import open_result

    written = tables.to_latex if format is _Format.LATEX else tables.to_markdown
    text = written(open_result(folder), table)
    if json:
        print_json({"tables": text})
    else:
        say_verbatim(text)


def explain(
    folder: o.Folder,
    round: Annotated[int | None, Option(help="Default: the last.")] = None,
    bidder: o.Bidder = None,
    json: o.Json = False,
) -> None:
    """Show one round's auctions, and why a bidder bid as it did."""
    import sim
    from sim.views.kinds import explanation as view

    run = sim.open_run(folder)
    explained = sim.explain(run, run.played if round is None else round, bidder)
    if json:
        print_json(vars(explained))
        return
    show(*view.listings(explained))
    say(f"\n{view.outcome(explained)}.")


def serve(
    flags: o.ScenarioFlags,
    scenario: o.Source = "airport",
    port: Annotated[int, Option(min=1, max=65535, help="On this machine only.")] = 8765,
    browser: Annotated[bool, Option(help="Open the page in a browser.")] = True,
) -> None:
    """Watch a market in a live dashboard."""
    from sim.dashboard.served import Served
    from sim.dashboard.server import start
    from sim.market import Market

    Market(flags.load(scenario))  # what cannot be played is refused here, not in the browser
    start(Served(scenario, flags.reading, flags.changes()), port, browser)


COMMANDS = (report, explain, serve)
