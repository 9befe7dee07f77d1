"""The small piece of HTML as which a notebook shows one of our objects."""

from collections.abc import Callable, Sequence
from html import escape
from typing import NamedTuple, TypeVar

from policies.display import clipped
from sim.views.text.listings import Listing, worth_showing

MOST_ROWS = 12

_MOST_IN_A_CELL = 160
_MOST_IN_A_PARAGRAPH = 1_500

# Styles are inline, since notebooks drop style sheets, and set no colour, which is the theme's.
_CELL = "padding:2px 10px;border-bottom:1px solid rgba(128,128,128,0.35);text-align:"
_NOTE = "margin:4px 0;font-size:0.9em;opacity:0.8"
_MEANING = "margin:0;font-size:0.9em;opacity:0.8"

_Thing = TypeVar("_Thing")


class Card(NamedTuple):
    title: str
    finding: str = ""
    listings: Sequence[Listing] = ()
    notes: Sequence[str] = ()
    most_rows: int = MOST_ROWS


def as_html(card_of: Callable[[_Thing], Card], thing: _Thing) -> str:
    try:
        card = card_of(thing)
    except Exception as error:  # a user's own class can raise anything, and a folder can be gone
        card = Card(type(thing).__name__, f"It cannot be shown: {type(error).__name__}: {error}")
    parts = [
        _paragraph(card.title, "margin:0;font-weight:600"),
        _paragraph(card.finding, "margin:4px 0"),
        *(_table(listing.shortened(card.most_rows)) for listing in worth_showing(card.listings)),
        *(_paragraph(note, _NOTE) for note in card.notes),
    ]
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    frame = 'class="tex2jax_ignore mathjax_ignore" style="max-width:60em;overflow-wrap:break-word"'
    return f"<div {frame}>{''.join(parts)}</div>"


def _paragraph(text: str, style: str) -> str:
    return f'<p style="{style}">{escape(clipped(text, _MOST_IN_A_PARAGRAPH))}</p>' if text else ""


def _table(listing: Listing) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        sides = [
            "right;white-space:nowrap" if listing.holds_numbers(i) else "left"
            for i in range(len(cells))
        ]
        return "".join(
            f'<{tag} style="{_CELL}{side}">{_cell(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )

    body = "".join(f"<tr>{row(cells, 'td')}</tr>" for cells in listing.rows)
    return (
        _paragraph(listing.title, "margin:10px 0 2px;font-weight:600")
        + '<div style="overflow-x:auto">'
        + '<table style="margin:0;border-collapse:collapse;table-layout:auto">'
        + f"<thead><tr>{row(listing.headings, 'th')}</tr></thead>"
        + f"<tbody>{body}</tbody></table></div>"
        + "".join(
            _paragraph(f"{term}: {words}", _MEANING) for term, words in listing.meanings.items()
        )
        + _paragraph(listing.note, _NOTE)
    )


def _cell(text: str) -> str:
    return escape(clipped(text, _MOST_IN_A_CELL)).replace("  ", "&nbsp;&nbsp;")  # keeps an indent
