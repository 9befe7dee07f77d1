"""The names in one cell: `a+b`, `{a, b}`, `['a', 'b']`, `frozenset({1, 2})`, `['a' 'b']`."""

import re
from typing import NamedTuple

from policies import InputError
from scenarios.formats.tables.cells import Row
from scenarios.schema.limits import MAX_RESOURCES

SEPARATORS = re.compile(r"[+;,|\n]")
_CLOSING = {"(": ")", "[": "]", "{": "}", "⟨": "⟩"}
_CALL = re.compile(r"(?:frozenset|set|list|tuple|c|(?:np\.|numpy\.)?array)(?=\()")
_EXPONENT = re.compile(r"[0-9][.,][0-9]+[eE]\+[0-9]+")  # whose + parts no names
_DTYPE = re.compile(r",\s*dtype=[^()]{1,30}$")
_NUMPY_SCALAR = re.compile(r"""np\.\w{1,12}\(('[^']*+'|"[^"]*+"|[0-9.]++)\)""")
_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+"|\u2018[^\u2018\u2019]*+\u2019|“[^“”]*+”"""
_IN_QUOTES = rf"(?<![\w\\])(?:{_QUOTED})"  # not from the apostrophe in O'Hare
# NumPy puts nothing but white space between quoted names.
_NAME = re.compile(
    rf"""(?P<quoted>{_QUOTED})(?=\s*+(?:[+;,|&]|$)|\s++['"]|[^\S\n]*+\n)(?:\s*+&)?"""
    r"|(?:(?<=,\s)(?:and|&)\s++)?(?P<bare>[^+;,|\s][^+;,|\n]*+)"  # a, b, and c
)
_ESCAPE = re.compile(r"""\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|[\\'"/])""")


class Written(NamedTuple):
    """A name as it stands in a cell."""

    name: str
    quoted: bool  # so it is one name, whatever it looks like
    listed: bool  # its cell has a separator, so the writer knew how to part names


def names_in(cell: str) -> list[Written]:
    if _EXPONENT.fullmatch(cell):
        raise InputError(
            f"the bundle {cell[:80]!r} is a number that a spreadsheet has shortened; "
            "format the column as text, and type it again"
        )
    inner = _unwrapped(_NUMPY_SCALAR.sub(r"\1", cell))
    bracketed = inner != cell
    if bracketed and re.fullmatch(r"(?:[0-9]++(?:\.0*+)?+\s*+)++", inner):
        numbers = [number.partition(".")[0] for number in inner.split()]
        return [Written(number, quoted=True, listed=len(numbers) > 1) for number in numbers]
    listed = bool(SEPARATORS.search(re.sub(_IN_QUOTES, "", inner) if bracketed else inner))
    found = []
    for match in _NAME.finditer(inner):
        if match["quoted"]:
            found.append(Written(_unquoted(match["quoted"]), quoted=True, listed=listed))
        else:
            name = _checked(" ".join(match["bare"].split()), cell)
            found.append(Written(name, quoted=False, listed=listed))
    if not bracketed and len(found) == 1 and found[0].quoted and SEPARATORS.search(found[0].name):
        raise InputError(
            f"the bundle {cell[:80]} could be one resource or several; "
            f"drop the quotes for several, or write [{cell[:80]}] for one"
        )
    return [] if inner == "∅" else found


def with_list_rejoined(row: Row, start: int, delimiter: str) -> Row:
    """`{a,b}` that was typed without quotes has been cut into cells, from `start` on."""
    cells = row.cells
    if start >= len(cells) or not _is_open(cells[start]):
        return row
    glue = "," if delimiter == "\t" else delimiter
    for end in range(start + 1, min(len(cells), start + MAX_RESOURCES + 2)):
        if cells[end].endswith(tuple(_CLOSING.values())):
            whole = glue.join(cells[start : end + 1])
            if not _is_open(whole):
                return Row(row.place, [*cells[:start], whole, *cells[end + 1 :]])
    return row


def _is_open(cell: str) -> bool:
    """Whether the cell starts a list that it does not close."""
    call = _CALL.match(cell)
    start = call.end() if call else 0
    return cell[start : start + 1] in _CLOSING and _closed_at(cell, start) is None


def _unwrapped(cell: str) -> str:
    """Without the brackets around it all: two pairs, in `frozenset({...})`."""
    call = _CALL.match(cell)
    if call and _is_wrapped(cell[call.end() :]):
        cell = _DTYPE.sub("", cell[call.end() + 1 : -1]).strip()
    return cell[1:-1].strip() if _is_wrapped(cell) else cell


def _is_wrapped(text: str) -> bool:
    return text[:1] in _CLOSING and _closed_at(text, 0) == len(text) - 1


def _closed_at(text: str, start: int) -> int | None:
    opening, closing = text[start], _CLOSING[text[start]]
    depth = 0
    for token in re.finditer(rf"{_IN_QUOTES}|[{re.escape(opening + closing)}]", text):
        depth += (token[0] == opening) - (token[0] == closing)
        if depth == 0:
            return token.start()
    return None


def _unquoted(text: str) -> str:
    def character(escape: re.Match[str]) -> str:
        return chr(int(escape[1][1:], 16)) if escape[1][1:] else escape[1]

    # JSON writes a character past U+FFFF as two escapes.
    halves = _ESCAPE.sub(character, text[1:-1]).encode("utf-16", "surrogatepass")
    return " ".join(halves.decode("utf-16", "replace").split())


def _checked(name: str, cell: str) -> str:
    """A name without quotes must not be a piece of some notation that is not read."""
    if not {"...", "…"}.isdisjoint(name.split()):
        cause = "leaves names out; write them all"
    elif re.match(rf"(?:{_QUOTED})\s*:", name) or (cell[0] == "{" and ": " in name):
        cause = "is a mapping; list the names alone"
    elif any(name.count(a) != name.count(b) for a, b in _CLOSING.items()) or _is_wrapped(name):
        cause = (
            "has brackets that do not enclose one plain list; give each bundle a row of its own, "
            "and put quotes around a name that holds brackets"
        )
    elif name[0] in '"“' or re.match(r"'[^']*'(?!\w)", name):
        cause = "has quotes that do not enclose one name"
    else:
        return name
    raise InputError(f"the bundle {cell[:80]!r} {cause}")
