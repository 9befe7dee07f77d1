"""What every kind of belief needs in order to pack itself for the kernels."""

import numpy as np

from policies.arrays import Floats
from policies.kernels.inputs import PackedBeliefs, PackedGaussians
from policies.kernels.rows import gaussians_of
from policies.problem.bundles import Event


def event_components(event: Event) -> Floats:
    """An event is won, with its chance, by a bid of 0. A plan makes that "bid" if it can gain."""
    return np.array([(event.chance, 0.0, 0.0)])


def as_components(gaussians: PackedGaussians, tick: float) -> PackedBeliefs:
    return PackedBeliefs(
        transitions=gaussians.transitions,
        components=gaussians_of(gaussians.moments, float(tick)),
        starts=np.arange(len(gaussians.moments) + 1, dtype=np.int64),
        floors=gaussians.floors,
    )
