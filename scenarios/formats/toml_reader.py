"""Reading a scenario from TOML."""

import re
import tomllib

from policies import InputError, TooLargeError
from scenarios.formats.pasting import with_odd_character
from scenarios.scenario import Scenario

# No scenario goes deeper than 6. The parser's memory grows with the square of a key's parts,
# and by about a kilobyte for each table that a dot opens.
_MAX_DEPTH = 12
_MAX_DOTS = 250_000

# Closing quotes are optional and nothing backtracks, so that broken text is scanned only once.
_PART = r"""[\w-]++|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?"""
_TOKEN = re.compile(
    r'''\#.*|"""(?:[^"\\]|\\[\s\S]|"(?!""))*+"{0,5}'''
    r"""|'''(?:[^']|'(?!''))*+'{0,5}"""
    rf"|(?P<dotted>(?:{_PART})(?:[ \t]*+\.[ \t]*+(?:{_PART})){{1,{_MAX_DEPTH}}}+)"
    rf"|{_PART}|(?P<open>[\[{{])|(?P<close>[\]}}])"
)
_MARKET_KEY = r"""["']?(bidders|resources|generator)["']?[^\S\n]*"""


def is_toml_scenario(text: str) -> bool:
    """Whether it has a table or a key that makes a market."""
    pattern = rf"^[^\S\n]*(\[\[?[^\S\n]*{_MARKET_KEY}[.\]]|{_MARKET_KEY}(=|\..{{1,200}}=))"
    return bool(re.search(pattern, text, re.M))


def resembles_toml(text: str) -> bool:
    """Whether any line opens a table or sets a key."""
    return bool(re.search(r"""^[^\S\n]*+(\[\[?[A-Za-z"']|[\w"'.-]++[^\S\n]*+=)""", text, re.M))


def read_toml(text: str) -> Scenario:
    _check_depth(text)
    try:
        data = tomllib.loads(text)
    except ValueError as error:
        complaint = f"not valid TOML: {error}"
        place = re.search(r"\(at line (\d+), column \d+\)$", complaint)
        if place:
            complaint = with_odd_character(complaint, text, int(place[1]))
        raise InputError(complaint) from None
    return Scenario(**data)


def _check_depth(text: str) -> None:
    depth = dots = 0
    for token in _TOKEN.finditer(text):
        parts = 1
        if token.lastgroup == "open":
            depth += 1
        elif token.lastgroup == "close":
            depth = max(depth - 1, 0)
        elif token.lastgroup == "dotted":
            parts = len(re.findall(_PART, token[0]))
            is_number = text.endswith(("=", "= "), 0, token.start())
            dots += 0 if is_number else parts - 1
        if max(depth, parts) > _MAX_DEPTH or dots > _MAX_DOTS:
            line = text.count("\n", 0, token.start()) + 1
            if dots > _MAX_DOTS:
                raise TooLargeError(f"line {line}: more than {_MAX_DOTS:,} dots in keys")
            cause = "brackets" if depth > _MAX_DEPTH else "parts in a dotted key"
            raise InputError(f"line {line}: nested too deeply: more than {_MAX_DEPTH} {cause}")
