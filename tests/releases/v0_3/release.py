"""Release 0.3, with the figures that it had wrong."""

from tests.releases.frozen import Release

CORRECTED: dict[str, str] = {}

RELEASE = Release("0.3", CORRECTED)
