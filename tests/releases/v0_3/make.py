"""Writes tests/fixtures/release-0.3, with the released code. See docs/contributing.md."""

import gzip
import pickle
from contextlib import suppress

import seqauction as sa
from tests.releases import frozen, making
from tests.releases.making import interrupt_at
from tests.releases.v0_2.figures import STUDIES
from tests.releases.v0_2.folders import holding
from tests.releases.v0_3 import figures, folders, instances
from tests.releases.v0_3.markets import MARKETS
from tests.releases.v0_3.release import RELEASE


def write_folders():
    home = RELEASE.folder / "folders"
    with suppress(KeyboardInterrupt):
        # Ctrl-C lets one more round end.
        stop = interrupt_at(folders.STOPPED_AFTER - 1)
        sa.run(MARKETS[folders.STOPPED_RUN], home / folders.STOPPED_RUN, progress=stop)
    figures.arrange(out=home / "arrange")
    for name in "own-sweep", "compare":
        STUDIES[name](out=home / name)
    sa.run(holding("text"), home / "holding")
    figures.price_model().save(home / "prices.json")
    making.remove_locks(home)


def write_pickles():
    things = folders.pickled()
    pickles = {name: pickle.dumps(thing) for name, thing in things.items()}
    (RELEASE.folder / "pickles.gz").write_bytes(gzip.compress(pickle.dumps(pickles)))
    RELEASE.write("pickles", {n: frozen.plain(folders.USES[n](each)) for n, each in things.items()})


if __name__ == "__main__":
    making.require_released_code()
    making.require_unwritten(RELEASE.folder)
    making.write_names(RELEASE, instances.instances(), instances.INTERNAL_MEMBERS)
    making.write_figures(RELEASE, figures.FIGURES)
    write_folders()
    write_pickles()
    making.write_fingerprints(RELEASE, folders.held())
