"""Names that may be several resources run together, such as `A&B`, `A/B`, `A B` or `AB`.

One cell cannot tell, so each name is judged beside the others in the file.
"""

import re
import warnings
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise

from policies import InputError, TooLargeError
from scenarios.formats.bid_tables.bundle_cells import SEPARATORS, Written
from scenarios.formats.bid_tables.shortened_names import warn_of_shortened_names
from scenarios.formats.bid_tables.stand_ins import stand_ins
from scenarios.schema.limits import MAX_BUNDLES, MAX_NAME_LENGTH, MAX_RESOURCES

# The first are seldom part of a name, and the second often are.
_JOINER = re.compile(r" ?[/\\*&·•×∧∪、，；＋] ?| (?:and|plus|with|x|und|et) ", re.I)  # noqa: RUF001
_ANY_JOINER = re.compile(rf"{_JOINER.pattern}|[-–—_: ]+|\.(?!0$)", re.I)  # 7.0 is a number
_LABEL = re.compile(r"[^\W\d]|[^\W\d]?[0-9]+")  # A, 7, g12
_NUMBERED = re.compile(r"(?:[^\W\d]{2,} )+(?:[^\W\d]|\W?[A-Z]?[0-9]+[^\W\d]?|[IVX]+)")  # lot 1

_Bundles = Mapping[str, list[Written]]  # by place


def resolve_names(bundles: _Bundles) -> dict[str, list[str]]:
    """Part names at `&` where that is what it means, and refuse or warn of what stays unclear."""
    if len(_first_places(bundles)) > MAX_BUNDLES:  # each bundle may still be one name, joined by &
        raise TooLargeError(f"there are more resources than the limit of {MAX_RESOURCES:,}")
    bundles = _parted_at_ampersands(bundles)
    _check_names(bundles)
    _check_indicators(bundles)
    warn_of_shortened_names(bundles)
    return {place: [each.name for each in written] for place, written in bundles.items()}


def _first_places(bundles: _Bundles) -> dict[str, str]:
    places: dict[str, str] = {}
    for place, written in bundles.items():
        for each in written:
            places.setdefault(each.name, place)
    return places


def _parts(name: str, joiner: re.Pattern[str] | str) -> list[str]:
    return [part.strip() for part in re.split(joiner, name) if part.strip()]


def _sharing(names: Iterable[str], joiner: re.Pattern[str] | str) -> set[str]:
    """The names of several parts, one of which is also in another name or is one."""
    parts = {name: set(_parts(name, joiner)) for name in names}
    uses = Counter(part for each in parts.values() for part in each)
    return {
        name for name, each in parts.items() if len(each) > 1 and any(uses[p] > 1 for p in each)
    }


def _parted_at_ampersands(bundles: _Bundles) -> _Bundles:
    """`A&B` is two resources if `A` or `B` turns up elsewhere. `R&D+fuel` holds `R&D`."""
    places = _first_places(bundles)
    whole = {w.name for written in bundles.values() for w in written if w.quoted or w.listed}
    open_names = [name for name in places if "&" in name and name not in whole]
    sure = _sharing(places, "&").intersection(open_names)
    unsure = [name for name in open_names if name not in sure]
    if unsure:
        reading = "several resources, like other bundles" if sure else "one resource"
        _warn(unsure, places, f"is read as {reading}", _parts(unsure[0], "&"))
    parted = set(open_names) if sure else set()
    return {
        place: [Written(part, quoted=False, listed=True) for part in _parts(written[0].name, "&")]
        if len(written) == 1 and written[0].name in parted
        else written
        for place, written in bundles.items()
    }


def _check_names(bundles: _Bundles) -> None:
    places = _first_places(bundles)
    everything = [each for written in bundles.values() for each in written]
    quoted = {each.name for each in everything if each.quoted}
    bare = [name for name in places if name not in quoted and len(name) <= MAX_NAME_LENGTH]
    known = {name.casefold() for name in places}

    made_of = {name: _made_of_others(name, known) for name in bare}
    doubts = {name: parts for name, parts in made_of.items() if parts}
    for name in _sharing(places, SEPARATORS):  # ['a+b'] beside ['a'], not two towns in one state
        if "+" in name or any(part in places for part in _parts(name, SEPARATORS)):
            doubts[name] = _parts(name, SEPARATORS)
    listed = {each.name for each in everything if each.listed}
    for name in _sharing(bare, _JOINER):  # A/B beside B/C
        doubts.setdefault(name, _parts(name, _JOINER))
    for name in _sharing(bare, " ") - listed:  # A B beside B C
        if all(map(_LABEL.fullmatch, name.split())):
            doubts.setdefault(name, name.split())
    if not listed:
        _refuse_spaced_lists(bare, places)
        doubts = _doubts_without_separators(bare, places) | doubts
    for found in stand_ins(bare, places):
        cause = f"looks like {found.what}, but is read as one resource"
        _warn(found.names, places, cause, found.meant)
        for name in found.names:
            doubts.pop(name, None)
    names = [name for name in places if name in doubts]
    if names:
        cause = "looks like joined names, but is read as one resource"
        _warn(names, places, cause, doubts[names[0]])


def _made_of_others(name: str, known: Collection[str]) -> list[str]:
    """The parts of a name that is built from other names, which are given in lower case."""
    for joiner in _JOINER, _ANY_JOINER:
        parts = _parts(name, joiner)
        enough = 1 if joiner is _JOINER or all(map(_LABEL.fullmatch, parts)) else 2
        if len(parts) > 1 and sum(part.casefold() in known for part in parts) >= enough:
            return parts
    times = re.fullmatch(r"[0-9]+ ?[x×] ?(.+)|(.+?) ?[x×] ?[0-9]+", name)
    if times:
        return [name] if (times[1] or times[2]).casefold() in known else []
    return [] if name.isdigit() else _run_together(name, known)


def _run_together(name: str, known: Collection[str]) -> list[str]:
    """Different known names that spell this one, with little or nothing between them."""
    spelled: dict[int, list[str]] = {0: []}  # by how much of the name they cover
    for start in range(len(name)):
        if start in spelled:
            for end in range(start + 1, len(name) + (start > 0)):
                part = name[start:end].strip(" -_.")
                splits_a_number = start > 0 and name[start - 1 : start + 1].isdigit()
                if part.casefold() in known and part not in spelled[start] and not splits_a_number:
                    spelled.setdefault(end, [*spelled[start], part])
    return spelled.get(len(name), [])


def _refuse_spaced_lists(bare: list[str], places: Mapping[str, str]) -> None:
    """With no separator anywhere, spaces may be the separator."""
    for name in bare:
        words = name.split()
        ends = (" ".join(end) for cut in range(1, len(words)) for end in (words[:cut], words[cut:]))
        if len(words) > 1 and (
            all(map(_LABEL.fullmatch, words)) or any(part in places for part in (*words, *ends))
        ):
            several = _parts(name, _JOINER if _JOINER.search(name) else " ")
            raise InputError(
                f"{places[name]}: the bundle {name!r} could be one resource or several; "
                f"write {'+'.join(several)!r} for several, or {name + '+'!r} for one; if "
                "every cell is one name, give --columns resource=HEADING"
            )


def _doubts_without_separators(bare: list[str], places: Mapping[str, str]) -> dict[str, list[str]]:
    """If no bundle has a separator, either each is one resource, or names are run together."""
    doubts = {name: name.split() for name in bare if " " in name and not _NUMBERED.fullmatch(name)}

    split = {name: _parts(name, _ANY_JOINER) for name in bare}
    parted = {name: parts for name, parts in split.items() if len(parts) > 1}
    firsts = {parts[0] for parts in parted.values()}
    for name, parts in parted.items():  # a-b beside b-c or b, but not lot-1 beside lot-2
        if parts[0] in places or any(part in firsts or part in places for part in parts[1:]):
            doubts.setdefault(name, parts)

    if all(name.isalnum() and all(a < b for a, b in pairwise(name)) for name in bare):
        letters = [name for name in bare if name.isalpha() and name in (name.upper(), name.lower())]
        if len(letters) == len(bare):  # AB beside BC
            doubts |= {name: list(name) for name in _sharing(letters, "")}
        for name in bare:  # 12 beside 1 and 2, unless it is simply the number after 11
            is_made_of_digits = name.isdecimal() and name[1:] and set(name) <= places.keys()
            if is_made_of_digits and str(int(name) - 1) not in places:
                doubts[name] = list(name)
    return doubts


def _check_indicators(bundles: _Bundles) -> None:
    """`[1, 0, 1]` or `101` may say which resources are held, rather than name them."""
    rows = {place: "".join(each.name for each in written) for place, written in bundles.items()}
    lengths = {len(row) for row in rows.values()}
    if len(lengths) > 1 or lengths <= {0, 1} or any(row.strip("01") for row in rows.values()):
        return
    place = next(iter(rows))
    message = (
        f"{place}: the bundles look like rows of 0 and 1 that mark resources, but the digits "
        "would be read as names; give each resource a column of its own"
    )
    if any(len(written) > 2 for written in bundles.values()):
        raise InputError(message)
    warnings.warn(message, stacklevel=2)


def _warn(names: list[str], places: Mapping[str, str], cause: str, parts: list[str]) -> None:
    name = names[0]
    others = f" (and {len(names) - 1:,} more)" if names[1:] else ""
    several = f"{'+'.join(parts)} for several, or " if parts[1:] else "+ between several, or "
    warnings.warn(
        f"{places[name]}: {name!r}{others} {cause}; write {several}{[name]} for one",
        stacklevel=2,
    )
