"""What reaches the terminal: results on standard output, and all else on standard error."""

import functools
import json
import logging
import math
import re
import shlex
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from sim.cli.waiting import compile_notice, progress_bar

if TYPE_CHECKING:
    from sim.views.text.listings import Listing


def _text(words: object, style: str = "") -> Text:
    """Never markup, and with control characters spelled out."""
    safe = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda m: repr(m[0])[1:-1], str(words))
    encoding = sys.stdout.encoding or "utf-8"
    return Text(safe.encode(encoding, "backslashreplace").decode(encoding), style)


def say(words: object, style: str = "") -> None:
    _print(_text(words, style))


def say_verbatim(text: str) -> None:
    """Never wrapped, so that it can be copied."""
    print(_text(text).plain, end="", flush=True)


def say_finding(words: str) -> None:
    """With only its first sentence in bold."""
    first, stop, others = words.partition(". ")
    _print(Text.assemble(_text(first + stop, "bold"), _text(others)))


def say_where_kept(out: Path | None) -> None:
    if out is None:
        say("Nothing was kept. To keep the tables and plot them, add --out DIR.")
        return
    say(f"The results are kept in {out}.")
    say(f"For a page of plots: seqauction report {shlex.quote(str(out))}")


def _print(text: Text) -> None:
    console = Console()
    console.print(text, soft_wrap=not console.is_terminal)


def tell(words: object, style: str = "dim") -> None:
    Console(stderr=True).print(_text(words, style), soft_wrap=True)


def show(*listings: "Listing") -> None:
    """All but those that are detail."""
    from sim.views.text.listings import worth_showing

    console = Console() if sys.stdout.isatty() else Console(width=140)
    for listing in (each.shortened() for each in worth_showing(listings)):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for index, heading in enumerate(listing.headings):
            side: Any = "right" if listing.holds_numbers(index) else "left"
            table.add_column(_text(heading), justify=side, overflow="fold")
        for row in listing.rows:
            table.add_row(*map(_text, row))
        console.print("", _text(listing.title, "bold"), table, sep="\n")
        for term, meaning in listing.meanings.items():
            console.print(_text(f"{term}: {meaning}", "dim"))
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


def _show_warning(message: object, *_: object, **__: object) -> None:
    tell(f"warning: {message}", "yellow")


class _Teller(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage(), "yellow")


@contextmanager
def _telling_removals() -> Iterator[None]:
    log, teller = logging.getLogger("seqauction"), _Teller()
    log.addHandler(teller)
    try:
        yield
    finally:
        log.removeHandler(teller)


def _isolation(options: Mapping[str, Any]) -> AbstractContextManager[None]:
    """With `--workers 1` too, a run that is killed must not take the command with it."""
    if options.get("workers") != 1:
        return nullcontext()
    from sim.jobs.workers import always_isolated

    return always_isolated()


def _placed(error: Exception, options: Mapping[str, Any]) -> str:
    """A limit can be met anywhere, so its message may not yet name the scenario."""
    from policies import TooLargeError

    if isinstance(error, TooLargeError) and "scenario" in options:
        source = f"{options['scenario']}: "
        return source + str(error).removeprefix(source)
    return str(error)


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Bad input exits 2, trouble with the machine 1 and Ctrl-C 130, each with no traceback."""

    @functools.wraps(command)
    def guarded_command(**options: Any) -> None:
        from policies import InputError
        from scenarios.resolving.progress import watched_by

        kept = ""
        if options.get("out") and ("resume" in options or "workers" in options):
            again = "with --resume " if "resume" in options else ""
            kept = f" What was done is kept: run the command again {again}to finish."
        try:
            with warnings.catch_warnings(), compile_notice(tell), watched_by(progress_bar):
                warnings.showwarning = _show_warning
                with _isolation(options), _telling_removals():
                    command(**options)
        except InputError as error:
            tell(f"error: {_placed(error, options)}", "red")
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
