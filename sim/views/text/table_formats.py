"""A listing as a DataFrame, as LaTeX or as Markdown. Every cell stays the text that it is."""

import re
from collections.abc import Callable, Sequence

import pandas as pd

from sim.views.text.listings import Listing

_IN_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*"}  # after a row's end, they would be its arguments
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "`": r"\textasciigrave{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "±": r"$\pm$",
        "≥": r"$\geq$",
        "×": r"$\times$",
        "–": r"\textendash{}",
        "…": r"\ldots{}",
    }
)
# An underscore within a word is no emphasis.
_MARKDOWN_SIGNS = re.compile(r"[\\`*\[\]<>|&$~#]|(?<![^\W_])_|_(?![^\W_])")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def as_frame(listing: Listing) -> pd.DataFrame:
    return pd.DataFrame([list(row) for row in listing.rows], columns=list(listing.headings))


def as_latex(listing: Listing) -> str:
    """A `table` that needs only the package booktabs."""

    def row(cells: Sequence[str]) -> str:
        written = [_latex_cell(cell, listing.holds_numbers(i)) for i, cell in enumerate(cells)]
        return f"    {' & '.join(written)} \\\\"

    sides = ["r" if listing.holds_numbers(i) else "l" for i in range(len(listing.headings))]
    if listing.remarks:
        sides[-1] = r"p{0.45\linewidth}"
    lines = [
        r"\begin{table}",
        r"  \centering",
        rf"  \caption{{{_latex(listing.title)}}}",
        rf"  \begin{{tabular}}{{{''.join(sides)}}}",
        r"    \toprule",
        row(listing.headings),
        r"    \midrule",
        *map(row, listing.rows),
        r"    \bottomrule",
        r"  \end{tabular}",
    ]
    notes = _notes(listing, _latex, r"\emph{%s}")
    if notes:
        lines += [r"  \par\smallskip", rf"  \parbox{{\linewidth}}{{\footnotesize {notes}}}"]
    return "\n".join([*lines, r"\end{table}", ""])


def as_markdown(listing: Listing) -> str:
    """A pipe table, as GitHub and Pandoc read it."""
    table = [[_markdown_cell(cell) for cell in row] for row in (listing.headings, *listing.rows)]
    widths = [max(3, *map(len, column)) for column in zip(*table, strict=True)]

    def row(cells: Sequence[str]) -> str:
        padded = [
            cell.rjust(widths[i]) if listing.holds_numbers(i) else cell.ljust(widths[i])
            for i, cell in enumerate(cells)
        ]
        return f"| {' | '.join(padded)} |"

    rule = [
        "-" * (width - 1) + (":" if listing.holds_numbers(i) else "-")
        for i, width in enumerate(widths)
    ]
    parts = [
        f"**{_markdown(listing.title).strip()}**",
        "\n".join(map(row, [table[0], rule, *table[1:]])),
        _notes(listing, _markdown, "*%s*"),
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def _notes(listing: Listing, escaped: Callable[[str], str], stressed: str) -> str:
    terms = [f"{stressed % escaped(t)}: {escaped(words)}" for t, words in listing.meanings.items()]
    return " ".join([*terms, escaped(listing.note)]).strip()


def _latex(text: str) -> str:
    return re.sub("-(?=-)", "-{}", _CONTROLS.sub(" ", text).translate(_IN_LATEX))


def _latex_cell(text: str, is_number: bool) -> str:
    written = _latex(text)
    if is_number:
        written = re.sub(r"(?<!\w)-(?=\d)", "$-$", written)
    return re.sub("^  ", r"\\quad ", written)


def _markdown(text: str) -> str:
    return _MARKDOWN_SIGNS.sub(r"\\\g<0>", _CONTROLS.sub(" ", text))


def _markdown_cell(text: str) -> str:
    return re.sub("^  ", "&emsp;", _markdown(text))
