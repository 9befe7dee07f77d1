"""Two spellings of one name would make two bidders, or two resources."""

import re
import unicodedata

from policies import InputError

_MARKUP = re.compile(r"</?(?:b|i|u|em|strong|span|br)\b[^<>]{0,80}>|&nbsp;|\*\*|`")


def spelled_once(text: str, spellings: dict[str, str]) -> str:
    """The name, entered in `spellings`, unless that has it spelled another way."""
    name = " ".join(text.split())
    first = spellings.setdefault(_likeness(name), name)
    if first != name:
        raise InputError(f"{name!r} and the earlier {first!r} look like one name; make them agree")
    return name


def _likeness(name: str) -> str:
    if not name.isascii():
        visible = "".join(each for each in name if unicodedata.category(each) != "Cf")
        name = unicodedata.normalize("NFKC", visible).replace("’", "'")
    plain = _MARKUP.sub("", name.casefold()).strip().rstrip(".")
    return re.sub(r"^([0-9]+)\.0$", r"\1", plain)  # pandas writes 7.0 in a column with gaps
