"""The `seqauction` command. Commands import what they need when run, so that help is quick."""

import os
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from typing import Annotated

import typer

from sim.cli import advising, files, fitting, markets, playing, studies, viewing
from sim.cli.groups import with_groups
from sim.cli.terminal import guarded
from sim.jobs.abandoned import exit_if_any

app = typer.Typer(
    help="Simulate repeated sequential auctions. Start with: "
    "seqauction run paper --learner by_holdings",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
)

_PANELS: dict[str, Sequence[Callable[..., None]]] = {
    "One market": (*markets.COMMANDS, *playing.COMMANDS),
    "Studies": studies.COMMANDS,
    "Real sales": (*fitting.COMMANDS, *advising.COMMANDS),
    "Seeing results": viewing.COMMANDS,
    "Files": files.COMMANDS,
}
for _panel, _commands in _PANELS.items():
    for _command in _commands:
        app.command(rich_help_panel=_panel)(guarded(with_groups(_command)))


def _show_version(asked: bool) -> None:
    if asked:
        print(f"seqauction {version('seqauction')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    if "--json" in sys.argv:
        # HiGHS and worker processes can write to descriptor 1, which must hold the JSON alone.
        sys.stdout = os.fdopen(os.dup(1), "w", encoding="utf-8")
        os.dup2(2, 1)
    try:
        app(prog_name="seqauction")
    except SystemExit as ending:
        exit_if_any(int(ending.code or 0))
        raise
