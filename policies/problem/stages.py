"""A stage is an auction's place in the round. Users may give its resource's name instead."""

from collections.abc import Sequence
from numbers import Real

from policies.errors import InputError, unknown


def stage_among(resources: Sequence[str], stage: int | str, last: int) -> int:
    """The stage as a number from 0 to `last`."""
    if isinstance(stage, str):
        if stage not in resources:
            raise InputError(_not_a_resource(stage, resources))
        return resources.index(stage)
    if not isinstance(stage, int | Real) or not 0 <= stage <= last or stage % 1:
        raise InputError(f"stage must be from 0 to {last}, or a resource's name; got {stage!r:.60}")
    return int(stage)


def _not_a_resource(name: str, resources: Sequence[str]) -> str:
    if f"{name} 1" in resources and f"{name} 2" in resources:
        return f"{name!r} has several lots; name one, such as '{name} 1'"
    return unknown("resource", name, resources)
