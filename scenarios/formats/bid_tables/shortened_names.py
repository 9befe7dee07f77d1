"""Names that share their beginning or end, written only once: `Lot 1+2`, `north+south gate`."""

import re
import warnings
from collections.abc import Collection, Mapping
from functools import cache

from scenarios.formats.bid_tables.bundle_cells import Written

# Where a stem may end: at a gap or a sign, or between a letter and a digit.
_JOINT = re.compile(r"(?<=[\W_])(?=[^\W_])|(?<=[^\W\d_])(?=\d)")
_LABELS = re.compile(r"\d+[^\W\d_]?"), re.compile(r"[^\W\d_]|[IVX]+")  # 12 or 12a; B or IV


def warn_of_shortened_names(bundles: Mapping[str, list[Written]]) -> None:
    """They are read as they stand, since `truck 1+2` may well mean a resource called 2."""
    known = {each.name.casefold() for written in bundles.values() for each in written}

    @cache
    def in_full(short: str, first: str, last: str) -> str | None:
        return _with_beginning_of(first, short, known) or _with_end_of(last, short, known)

    found = []
    for place, written in bundles.items():
        names = [each.name for each in written]
        meant = list(names)
        for index, each in enumerate(written):
            if not each.quoted and len(names) > 1:
                meant[index] = in_full(each.name, meant[max(index - 1, 0)], names[-1]) or each.name
        if meant != names:
            found.append((place, names, meant))
    if found:
        place, names, meant = found[0]
        others = f" (and {len(found) - 1:,} more)" if found[1:] else ""
        warnings.warn(
            f"{place}: {'+'.join(names)[:80]!r}{others} may be short for "
            f"{'+'.join(meant)[:120]!r}, but is read as it stands; write each name in full, or "
            "put each in quotes within brackets to keep them",
            stacklevel=2,
        )


def _with_beginning_of(before: str, short: str, known: Collection[str]) -> str | None:
    """`Lot 2`, for the `2` after `Lot 1`."""
    for joint in reversed(list(_JOINT.finditer(before))):
        stem, rest = before[: joint.start()], before[joint.start() :]
        if short.casefold().startswith(stem.casefold()):
            return None
        singular = re.sub(r"(?<=\w\w)s(?=\W*$)", "", stem)  # Lots 1+2
        for full in stem + short, singular + short:
            if full.casefold() in known:
                return full
        if _are_labels_alike(rest, short):
            return stem + short
    return None


def _with_end_of(last: str, short: str, known: Collection[str]) -> str | None:
    """`north gate`, for the `north` before `south gate`."""
    first_word, gap, ending = last.partition(" ")
    if not gap or short.casefold().endswith(ending.casefold()):
        return None
    for full in f"{short} {ending}", f"{short} {ending.removesuffix('s')}":
        if full.casefold() in known:
            return full
    return f"{short} {ending}" if _are_labels_alike(first_word, short) else None


def _are_labels_alike(one: str, other: str) -> bool:
    return any(label.fullmatch(one) and label.fullmatch(other) for label in _LABELS)
