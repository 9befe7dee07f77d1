"""The words in which houses say what became of a lot."""

import re
from typing import NamedTuple

SOLD = "sold"
UNSOLD = "unsold"  # offered, but no bid met the reserve
WITHDRAWN = "withdrawn"  # never offered
UNDISCLOSED = "undisclosed"  # sold, at a price that is not given

# These can mean nothing else, so a remark may follow them: "Passed in (reserve 500)".
_PHRASES = {
    UNSOLD: "r n a, reserve not attained, reserve not met, reserve not reached, not sold, unsold, "
    "no sale, did not sell, passed in, bought in, bought back, buy back, no bids, no bid, "
    "non vendu, invendu, racheté, nicht verkauft, unverkauft",
    WITHDRAWN: "withdrawn, withdrew, scratched, not offered, retiré, zurückgezogen",
}
# These may start a name, so they count only as a whole cell.
_WORDS = {
    UNSOLD: "ns, pass, passed, lot passed, pi, bi, vendor",
    WITHDRAWN: "out, wd, wdn, wdrn, scratch, scr, absent, cancelled, canceled",
    UNDISCLOSED: "undisclosed, not disclosed, private, private sale, sold privately, confidential",
    SOLD: "sold, lot sold, ps, post sale, sold after, after sale",
}
_MEANINGS = {
    word.replace(" ", ""): kind
    for listed in (_PHRASES, _WORDS)
    for kind, words in listed.items()
    for word in words.split(", ")
}
_ANY_PHRASE = ", ".join(_PHRASES.values()).replace(", ", "|").replace(" ", r"[\W_]*")
_PHRASE = re.compile(
    rf"\W*(?:lot )?({_ANY_PHRASE})(?=\.?\s*(?:$|[^\w\s.&'’]|\d)|\.? (?:at|by|from|lot|reserve)\b)",
    re.I,
)
_SOLD_LATER = re.compile(r"(?<!not )\bsold\b|\b(post|after|private)\W?sale\b|\bps\b", re.I)
_AMOUNT = re.compile(r"[$€£¥]?\s?\d(?:[\d.,'’\s]*\d)?(?:\s?[$€£¥])?")
_NO_LETTER = re.compile(r"[\W_]")


class Entry(NamedTuple):
    """A cell, as a known word and an amount. Either may be empty."""

    kind: str = ""
    word: str = ""
    amount: str = ""


def entry_in(cell: str) -> Entry:
    """Empty, unless the cell is a known word with at most one amount, or starts with a phrase."""
    text = cell[:100]
    amount = _AMOUNT.search(text)
    without_amount = _AMOUNT.sub(" ", text, count=1)
    word = " ".join(without_amount.split()).strip(" ()[]:-@").removesuffix(" at")
    kind = kind_of(word)
    if kind:
        return Entry(kind, word, amount[0].strip() if amount else "")
    return phrase_in(text)


def phrase_in(text: str) -> Entry:
    """Without any amount in the remark, which may be a reserve and no bid."""
    phrase = _PHRASE.match(text)
    if phrase is None or _SOLD_LATER.search(text, phrase.end()):
        return Entry()
    return Entry(kind_of(phrase[1]), phrase[1])


def kind_of(word: str) -> str:
    """Empty for a word that is not known."""
    return _MEANINGS.get(_NO_LETTER.sub("", word.lower()), "")
