"""Release 0.3, with the figures that it had wrong."""

from tests.releases.frozen import Release

CORRECTED = {
    "markets/lots*/outcomes/bundle": "bundles were numbered once for each choice of lots",
    "markets/by-price/outcomes/bundle": "bundles were numbered once for each choice of lots",
    "markets/by-price/values": "bundles were numbered once for each choice of lots",
}


def undone(old, new):
    """`convert` named the learner `settling` where the user had named none."""
    unnamed = old.get("toml", "").replace('learner = "settling"\n', "")
    return new | {"toml": old["toml"]} if new.get("toml") == unnamed else new


RELEASE = Release("0.3", CORRECTED, undone)
