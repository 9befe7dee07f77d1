"""The releases whose figures are frozen, oldest first. The latest has every earlier one's cases."""

from tests.releases.v0_2.release import RELEASE as RELEASE_0_2
from tests.releases.v0_3.release import RELEASE as RELEASE_0_3

RELEASES = RELEASE_0_2, RELEASE_0_3
