"""What comes along when text is pasted from a web page, a chat or a word processor."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from policies import InputError

_FENCE = re.compile(r"^[^\S\n]*(```|~~~)", re.M)
_ODD = re.compile("[\xa0\xad\u2000-\u200f\u202f\u205f\u2060\u3000\ufeff\u2018\u2019“”–−]")
_STRING_OR_COMMENT = re.compile(r""""(?:[^"\\]|\\.)*+"|'[^']*+'|#.*""")


@contextmanager
def blaming_fence(text: str) -> Iterator[None]:
    """Where text that has a Markdown fence cannot be read, name the fence as the cause."""
    try:
        yield
    except InputError:
        fence = _FENCE.search(text)
        if fence is None:
            raise
        line = text.count("\n", 0, fence.start()) + 1
        raise InputError(
            f"line {line}: {fence[1]} is a Markdown fence; keep only what is between the fences"
        ) from None


def with_odd_character(complaint: str, text: str, line: int) -> str:
    """Add to a parser's complaint any character on its line that only looks like a plain one."""
    written = text.split("\n", line)[line - 1][:2000]
    odd = _ODD.search(_STRING_OR_COMMENT.sub("", written))
    if odd is None:
        return complaint
    name = f"{unicodedata.name(odd[0]).lower()} (U+{ord(odd[0]):04X})"
    article = "an" if name[0] in "aeiou" else "a"
    return f"{complaint}; line {line} has {article} {name}: type it again as plain text"
