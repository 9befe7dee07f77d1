"""A digest of the four packages' source, taken on import so that it describes the code loaded."""

from importlib.resources import files

from policies.attributes import PACKAGES
from policies.kernels.jit import source_digest

SOURCE_DIGEST = source_digest({name: files(name) for name in PACKAGES})
