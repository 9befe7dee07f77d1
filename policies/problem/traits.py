"""What each auction rule is like. Code asks for a trait, and never for a rule's name.

A solver or a measure lists the traits that it knows, and refuses a rule that has any other. So a
new trait is refused everywhere until someone teaches it.
"""

from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum

from policies.errors import InputError, unknown


class Trait(StrEnum):
    """Each value is a clause for messages."""

    PAYS_OWN_BID = "the winner pays its own bid"
    PAYS_RIVAL_BID = "the winner pays the best rival bid"
    SEQUENTIAL = "the auctions follow one another"
    SIMULTANEOUS = "all bids are made before any is opened"
    CUSTOM = "a class of your own decides the auctions"


@dataclass(frozen=True, eq=False)
class Traits:
    """The traits of the rule called `name`."""

    name: str
    listed: tuple[Trait, ...]

    def __contains__(self, trait: Trait) -> bool:
        return trait in self.listed

    def are_among(self, known: Collection[Trait]) -> bool:
        return all(trait in known for trait in self.listed)

    def require_among(self, known: Collection[Trait], what: str) -> None:
        """Refuse the rule on behalf of `what`, as in "the exact solver", unless it knows it."""
        for trait in self.listed:
            if trait not in known:
                raise InputError(
                    f"{what} is not made for the auction {self.name!r}, in which {trait.value}"
                )


FIRST_PRICE = Traits("first-price", (Trait.PAYS_OWN_BID, Trait.SEQUENTIAL))
SECOND_PRICE = Traits("second-price", (Trait.PAYS_RIVAL_BID, Trait.SEQUENTIAL))
SIMULTANEOUS = Traits("simultaneous", (Trait.PAYS_OWN_BID, Trait.SIMULTANEOUS))

AUCTIONS = {rule.name: rule for rule in (FIRST_PRICE, SECOND_PRICE, SIMULTANEOUS)}
DEFAULT_AUCTION = FIRST_PRICE.name

# An ascending sale stops where the best rival drops out, and a descending one at the winner's own
# bid. The likeness fails where bidders learn from the bidding as it goes, or its steps are large.
OTHER_NAMES = {"english": SECOND_PRICE.name, "dutch": FIRST_PRICE.name}


def auction_names() -> list[str]:
    return [*AUCTIONS, *OTHER_NAMES]


def traits_named(auction: str) -> Traits:
    """By any of the rule's names. The result has its main one, which is all that is ever stored."""
    if not isinstance(auction, str) or auction not in auction_names():
        raise InputError(unknown("auction", auction, auction_names()))
    return AUCTIONS[OTHER_NAMES.get(auction, auction)]
