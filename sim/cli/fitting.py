"""The command that learns prices from real sales: fit."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sim.cli import options as o
from sim.cli.terminal import print_json, say, say_finding, show, tell

_FILES = "The results of past sales, oldest first: CSV or workbooks. To try it: invented-2025."
_BY = "The columns that bear on the price, such as sire,session. An estimate is used anyway."
_TEST = "A later sale to check the model on. Default: hold out the last FILE for the check."
_COLUMNS = 'Which column is which, as in price="Hammer price",status=Notes.'


def fit(
    files: Annotated[list[str], Argument(metavar="FILE...", help=_FILES)],
    out: Annotated[
        Path | None, Option(metavar="MODEL", help="The JSON file to write, for advise.")
    ] = None,
    by: Annotated[list[str] | None, Option(metavar="COLUMN,...", help=_BY)] = None,
    test: Annotated[str | None, Option(metavar="FILE", help=_TEST)] = None,
    report: Annotated[
        Path | None, Option(metavar="PAGE", help="Write the check, with figures, as an HTML page.")
    ] = None,
    columns: Annotated[list[str] | None, Option(metavar="ROLE=HEADING,...", help=_COLUMNS)] = None,
    encoding: Annotated[str | None, Option(help="If it is not Unicode, such as cp1250.")] = None,
    json: o.Json = False,
) -> None:
    """Learn from the results of past sales what lots will fetch at the next one."""
    import sim
    from sim.views.kinds import price_model as view

    _check_outputs(out, report)
    model = sim.fit_prices(
        files,
        ",".join(by or []),
        test=test,
        columns=",".join(columns or []),
        encoding=encoding,
        explain=tell,
    )
    if out is not None:
        model.save(out)
    if report is not None:
        model.report(report)
    if json:
        print_json(view.data(model) | {"model": out and str(out), "report": report and str(report)})
        return
    show(*view.listings(model))
    say_finding(f"\n{view.finding(model)}")
    say("\n".join(view.notes(model)))
    tell(f"Wrote {out}." if out else "Nothing was kept: give --out MODEL.")
    tell(f"Open {report.resolve().as_uri()}" if report else "For figures, add --report PAGE.")


COMMANDS = (fit,)


def _check_outputs(out: Path | None, report: Path | None) -> None:
    """Before any work, and so that one file is not written without the other."""
    from policies import InputError
    from sim.buying.prices.model_file import MODEL_OUTPUT
    from sim.storage.derived import report_output

    if out is not None:
        MODEL_OUTPUT.require_room(out)
    if report is not None:
        report_output(None).require_room(report)
        if out is not None and out.resolve() == report.resolve():
            raise InputError(f"{out}: --out and --report need a file each")
