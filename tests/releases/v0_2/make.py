"""Writes tests/fixtures/release-0.2, with the released code. See docs/contributing.md."""

from contextlib import suppress

import seqauction as sa
from tests.releases import making
from tests.releases.making import interrupt_at
from tests.releases.v0_2 import figures, folders, instances
from tests.releases.v0_2.markets import MARKETS
from tests.releases.v0_2.release import RELEASE


def write_folders():
    home = RELEASE.folder / "folders"
    for name in folders.STOPPED_RUNS:
        with suppress(KeyboardInterrupt):
            # Ctrl-C lets one more round end.
            sa.run(MARKETS[name], home / name, progress=interrupt_at(folders.STOPPED_AFTER - 1))
    for name in folders.STOPPED_SWEEPS:
        with suppress(KeyboardInterrupt):
            figures.STUDIES[name](out=home / name, progress=interrupt_at(folders.JOBS_DONE))
    for name in folders.FINISHED_STUDIES:
        figures.STUDIES[name](out=home / name)
    sa.run(folders.holding("text"), home / "holding")
    making.remove_locks(home)


if __name__ == "__main__":
    making.require_released_code()
    making.require_unwritten(RELEASE.folder)
    making.write_names(RELEASE, instances.instances(), instances.INTERNAL_MEMBERS)
    making.write_figures(RELEASE, figures.FIGURES)
    write_folders()
    making.write_fingerprints(RELEASE, folders.held())
