"""Which column is which: as the user names them with `--columns`, or else by their headings."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from policies import InputError
from policies.errors import at_place, unknown
from scenarios.formats.tables.units import split_unit

# For each role, a heading, a column's number from 1, or "" for none. Or the text of `--columns`.
NamedColumns = Mapping[str, str | int] | str

FLAG = "--columns"

_EXAMPLE = 'ROLE=HEADING, as in value="Max price",bidder=Who'


@dataclass(frozen=True)
class Role:
    """What a column may stand for. Headings are in lower case, with `_` between words."""

    name: str
    own: Sequence[str]  # headings that win over the usual ones
    usual: Sequence[str] = ()  # and these over the loose ones
    loose: Sequence[str] = ()
    with_id: Sequence[str] = ()  # those that mean the same before "id", "name" or "number"
    without_unit: Sequence[str] = ()  # those that mean something else before brackets
    hint: str | None = None  # a pattern in headings that are suggested, but never taken
    in_header: bool = True  # whether its heading shows which row is the header
    required: bool = False  # whether a sheet without it is about something else


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    unit: str = ""


class _Meaning(NamedTuple):
    role: str
    rank: tuple[int, bool]  # the lower, the surer
    unit: str = ""


class ColumnRoles:
    """The roles that a reader looks for, and the columns that the user has named for them."""

    def __init__(
        self, subject: str, roles: Sequence[Role], named: NamedColumns | None, flag: str = FLAG
    ) -> None:
        self.flag = flag  # by which the user names columns, for messages
        self.subject = subject  # what the rows are, such as "bids"
        self.roles = {role.name: role for role in roles}
        self._ranks = {
            heading: (role, rank)
            for role in roles
            for rank, headings in enumerate([role.own, role.usual, role.loose])
            for heading in headings
        }
        with at_place(flag):
            pairs = self._pairs_by_role(named or {})
        self.named = {role: name for role, (_, name) in pairs.items()}
        self.called = {role: key for role, (key, _) in pairs.items()}  # the user's word for it

    def named_in(self, cells: Sequence[str]) -> set[str]:
        """The roles whose named heading is among these cells. A number is a column's."""
        headings = {plain(cell) for cell in set(cells) if cell and not cell.isdigit()}
        return {role for role, name in self.named.items() if plain(name) in headings}

    def shown_in(self, cells: Sequence[str]) -> set[str]:
        """The roles that would be filled if these cells were the header."""
        meant = {meaning.role for meaning in map(self._meaning, set(cells)) if meaning}
        return {role for role in meant | self.named_in(cells) if self.roles[role].in_header}

    def match(self, headings: Sequence[str], taken: Collection[int] = ()) -> dict[str, Column]:
        """The column of each role that has one. Columns that are `taken` fill none."""
        columns = self._named_columns(headings)
        taken = {*taken, *(column.index for column in columns.values())}
        meanings = {}
        for index, heading in enumerate(headings):
            meaning = self._meaning(heading)
            if meaning and meaning.role not in self.named and index not in taken:
                meanings[index] = meaning
        for index, meaning in sorted(meanings.items(), key=lambda pair: pair[1].rank):
            first = columns.setdefault(meaning.role, Column(index, headings[index], meaning.unit))
            if first.index != index and meanings[first.index].rank == meaning.rank:
                raise InputError(two_columns(meaning.role, headings, first.index, index, self.flag))
        return {role: columns[role] for role in self.roles if role in columns}

    def suggested_role(self, heading: str) -> str | None:
        """The role that a column so headed could fill, unless the user has settled that role."""
        meaning = self._meaning(heading)
        if meaning:
            roles = [meaning.role]
        else:
            text = plain(heading)
            roles = [r.name for r in self.roles.values() if r.hint and re.search(r.hint, text)]
        return next((role for role in roles if role not in self.named), None)

    def _pairs_by_role(self, named: NamedColumns) -> dict[str, tuple[str, str]]:
        if not isinstance(named, str | Mapping):
            raise InputError(f"takes {_EXAMPLE}, or a dict of them; got {named!r:.80}")
        by_role = {}
        for key, name in _pairs(named) if isinstance(named, str) else named.items():
            meaning = self._meaning(str(key))  # so `budget=` will do for `endowment=`
            if meaning is None:
                raise InputError(unknown("role", key, self.roles))
            if meaning.role in by_role:
                raise InputError(f"names the {meaning.role} twice")
            by_role[meaning.role] = (plain(str(key)), str(name).strip())
        return by_role

    def _named_columns(self, headings: Sequence[str]) -> dict[str, Column]:
        roles: dict[int, str] = {}
        for role, name in self.named.items():
            if name:
                with at_place(f"{self.flag} {role}"):
                    other = roles.setdefault(index_of(name, headings), role)
                    if other != role:
                        raise InputError(f"{name!r} is already the {other}")
        return {
            role: Column(index, headings[index], split_unit(plain(headings[index]))[1])
            for index, role in roles.items()
        }

    def _meaning(self, heading: str) -> _Meaning | None:
        text = plain(heading).replace("(s)", "s")
        whole = text.replace(" ", "_")
        if whole in self._ranks:
            role, rank = self._ranks[whole]
            return _Meaning(role.name, (rank, False))
        labelled = re.fullmatch(r"(.+?) ?(ids?|names?|no|number)", text)
        if labelled and labelled[1] in self._ranks:
            role, rank = self._ranks[labelled[1]]
            if labelled[1] in role.with_id:
                return _Meaning(role.name, (rank if labelled[2] == "name" else rank + 1, True))
        name, unit = split_unit(text)
        name = name.replace(" ", "_")
        if name in self._ranks:
            role, rank = self._ranks[name]
            if name not in role.without_unit:
                return _Meaning(role.name, (rank, True), unit)
        return None


def plain(heading: str) -> str:
    """In lower case, with single spaces between its words."""
    text = unicodedata.normalize("NFKC", heading[:200]).lower()
    return re.sub(r"[\s_-]+", " ", text).strip(" :*.")


def index_of(name: str, headings: Sequence[str]) -> int:
    """Of the column with this heading or, failing that, with this number from 1."""
    found = [index for index, heading in enumerate(headings) if heading == name]
    if not found:
        found = [i for i, heading in enumerate(headings) if plain(heading) == plain(name)]
    if len(found) > 1:
        numbers = " and ".join(str(index + 1) for index in found[:2])
        raise InputError(f"columns {numbers} are both headed {name!r}; give the number of one")
    if found:
        return found[0]
    if re.fullmatch("[0-9]{1,9}", name) and 1 <= int(name) <= len(headings):
        return int(name) - 1
    raise InputError(unknown("column", name, filter(None, headings)))


def is_row_number(heading: str) -> bool:
    """Whether this heads a column that only counts rows, as the index of a DataFrame does."""
    pattern = r"|#|unnamed:_\d+(\.\d+)?|index|level_0|row|id|no|nr|(bid|row|bundle)_?(id|no|number)"
    return bool(re.fullmatch(pattern, plain(heading).replace(" ", "_")))


def flag_for(role: str, headings: Sequence[str], index: int, flag: str = FLAG) -> str:
    """The flag that gives the role to this column, as it is typed in a shell."""
    heading = headings[index]
    is_typable = heading.isprintable() and re.fullmatch(r'[^$`!"\\=]{1,60}', heading)
    if is_typable and headings.count(heading) == 1:
        name = heading if re.fullmatch(r"[\w.-]+", heading) else f'"{heading}"'
    else:
        name = str(index + 1)
    return f"{flag} {role}={name}"


def two_columns(
    role: str, headings: Sequence[str], first: int, second: int, flag: str = FLAG
) -> str:
    one, other = (flag_for(role, headings, index, flag) for index in (first, second))
    return (
        f"there is more than one {role!r} column: {headings[first]!r} and {headings[second]!r}; "
        f"choose with {one} or {other}"
    )


def _pairs(text: str) -> list[tuple[str, str]]:
    """A heading may hold commas, so only a comma before `role=` starts another pair."""
    pairs = []
    for pair in re.split(r",(?=\s*[\w-]+\s*=)", text):
        role, equals, name = (part.strip() for part in pair.partition("="))
        if not equals:
            raise InputError(f"takes {_EXAMPLE}; got {text[:80]!r}")
        quoted = re.fullmatch(r"""(["'])(.*)\1""", name)
        pairs.append((role, quoted[2] if quoted else name))
    return pairs
