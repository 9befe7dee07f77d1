"""What reaches the terminal: results on standard output, and all else on standard error."""

import functools
import json
import math
import re
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

if TYPE_CHECKING:
    from sim.progress import Progress
    from sim.reports.wording import Listing


def _text(words: object, style: str = "") -> Text:
    """Never markup, and with control characters spelled out."""
    safe = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda m: repr(m[0])[1:-1], str(words))
    encoding = sys.stdout.encoding or "utf-8"
    return Text(safe.encode(encoding, "backslashreplace").decode(encoding), style)


def say(words: object, style: str = "") -> None:
    console = Console()
    console.print(_text(words, style), soft_wrap=not console.is_terminal)


def tell(words: object, style: str = "dim") -> None:
    Console(stderr=True).print(_text(words, style), soft_wrap=True)


def show(*listings: "Listing") -> None:
    console = Console() if sys.stdout.isatty() else Console(width=140)
    for listing in (each.shortened() for each in listings):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for index, heading in enumerate(listing.headings):
            side: Any = "left" if index < listing.left else "right"
            table.add_column(_text(heading), justify=side, overflow="fold")
        for row in listing.rows:
            table.add_row(*map(_text, row))
        console.print("", _text(listing.title, "bold"), table, sep="\n")
        if listing.note:
            console.print(_text(listing.note, "dim"))


def print_json(data: Mapping[str, Any]) -> None:
    print(json.dumps(_plain(data), allow_nan=False), flush=True)


def _plain(value: Any) -> Any:
    if hasattr(value, "columns"):  # a DataFrame
        value = value.astype(object).where(value.notna(), None).to_dict("records")
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def progress_bar(unit: str) -> Iterator["Progress | None"]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress

    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), unit)
    with progress.Progress(
        *columns, progress.TimeRemainingColumn(), console=Console(stderr=True), transient=True
    ) as bar:
        task = bar.add_task(unit, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextmanager
def _compile_notice() -> Iterator[None]:
    from numba.core import event

    class Notice(event.Listener):  # type: ignore[misc]
        told = False

        def on_start(self, _: object) -> None:
            if not self.told:
                tell("Compiling the solvers; later runs will not need to.")
            self.told = True

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        yield


def _show_warning(message: object, *_: object, **__: object) -> None:
    tell(f"warning: {message}", "yellow")


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Bad input exits 2, trouble with the machine 1 and Ctrl-C 130, each with no traceback."""

    @functools.wraps(command)
    def guarded_command(**options: Any) -> None:
        from policies import InputError, TooLargeError

        kept = ""
        if options.get("out") and ("resume" in options or "workers" in options):
            again = "with --resume " if "resume" in options else ""
            kept = f" What was done is kept: run the command again {again}to finish."
        try:
            with warnings.catch_warnings(), _compile_notice():
                warnings.showwarning = _show_warning
                command(**options)
        except InputError as error:
            source = f"{options.get('scenario')}: "
            unplaced = isinstance(error, TooLargeError) and not str(error).startswith(source)
            tell(f"error: {source if unplaced and 'scenario' in options else ''}{error}", "red")
            raise typer.Exit(2) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            place = error.filename or options.get("out")
            tell(f"error: {f'{place}: ' if place else ''}{error.strerror or error}.{kept}", "red")
            raise typer.Exit(1) from None
        except KeyboardInterrupt:
            tell(f"Stopped.{kept}", "yellow")
            raise typer.Exit(130) from None

    return guarded_command
