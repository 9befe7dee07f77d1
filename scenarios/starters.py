"""A bundled scenario as a file to begin one's own from."""

import tomllib

from policies.errors import InputError, unknown
from scenarios.loading import bundled

# The older bundled scenarios name no learner, so that their seeds keep giving the same tables.
_LEARNER = """\
# Without the next line, bidders use the learner "settling", as they do in the bundled {name}.
learner = "by_holdings"
"""


def starter(name: str) -> str:
    """Its TOML text, which names a learner at the top."""
    texts = bundled()
    if name not in texts:
        raise InputError(unknown("bundled scenario", name, texts))
    if "learner" in tomllib.loads(texts[name]):
        return texts[name]
    description, _, rest = texts[name].partition("\n")
    return f"{description}\n{_LEARNER.format(name=name)}{rest}"
