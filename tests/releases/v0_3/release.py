"""Release 0.3, with the figures that it had wrong."""

from tests.releases.frozen import Release

CORRECTED = {
    "markets/lots*/outcomes/bundle": "bundles were numbered once for each choice of lots",
    "markets/by-price/*outcome*/bundle": "bundles were numbered once for each choice of lots",
    "markets/by-price/values": "bundles were numbered once for each choice of lots",
    "studies/designs/runs/belief_drift/[23]": "second-price bids were a tick below their worth",
    "environments/*/exploitability/exact": "a policy was called fixed on two equal answers",
}
for _result in "private/*", "commands/equilibrium-private":
    for _figure in "intervals/revenue", "intervals/efficiency", "price_intervals":
        CORRECTED[f"{_result}/{_figure}"] = "the interval left out the solver's own error"


def undone(old, new):
    """`convert` named the learner `settling` where the user had named none."""
    unnamed = old.get("toml", "").replace('learner = "settling"\n', "")
    return new | {"toml": old["toml"]} if new.get("toml") == unnamed else new


RELEASE = Release("0.3", CORRECTED, undone)
