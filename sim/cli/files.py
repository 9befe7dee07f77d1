"""Commands for files: scenarios, convert and export."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sim.cli import options as o
from sim.cli.terminal import print_json, say, show, tell

_File = Annotated[Path | None, Option(metavar="FILE", help="A new file. Default: print it.")]


def scenarios(
    name: Annotated[str | None, Argument(help="The one to copy.")] = None,
    out: _File = None,
    json: o.Json = False,
) -> None:
    """List the bundled scenarios, or copy one as a starting point."""
    from scenarios.formats.toml_reader import read_toml
    from scenarios.loading import bundled
    from scenarios.starters import starter
    from sim.views.text.listings import Listing

    if name is not None or out is not None:
        _deliver(starter(name or ""), out, json)
        return
    described = {each: read_toml(text).description for each, text in bundled().items()}
    if json:
        print_json({"scenarios": described})
        return
    note = "To copy one: seqauction scenarios NAME --out market.toml"
    show(
        Listing("Bundled scenarios", ("name", "market"), list(described.items()), left=2, note=note)
    )


def convert(
    scenario: o.Source,
    out: _File = None,
    *,
    flags: Annotated[o.ScenarioFlags, o.overriding("seed", "tick", "endowment", "prior")],
    json: o.Json = False,
) -> None:
    """Write any scenario as editable TOML, with all that was drawn or derived spelled out."""
    from scenarios.formats.toml import write_toml

    _deliver(write_toml(flags.load(scenario).resolve()), out, json)


def export(
    folder: o.Folder,
    out: Annotated[Path | None, Option(metavar="DIR", help="Default: DIR/csv.")] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace an earlier export.")] = False,
    json: o.Json = False,
) -> None:
    """Write a run's tables as CSV files."""
    import sim

    paths = sim.export_csv(sim.open_run(folder), out or folder / "csv", overwrite=overwrite)
    if json:
        print_json({"files": [str(path) for path in paths]})
    else:
        say("\n".join(map(str, paths)))


COMMANDS = (scenarios, convert, export)


def _deliver(text: str, out: Path | None, json: bool) -> None:
    from policies import InputError
    from sim.storage.files import write_text
    from sim.storage.written import is_taken

    if out is not None:
        if is_taken(out):
            raise InputError(f"{out}: already exists; name a new file")
        out.parent.mkdir(parents=True, exist_ok=True)
        write_text(out, text)
        tell(f"Wrote {out}. To play it: seqauction run {out}")
    if json:
        print_json({"toml": text})
    elif out is None:
        sys.stdout.buffer.write(text.encode())  # TOML is UTF-8, whatever the terminal's code page
