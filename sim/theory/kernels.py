"""The optimum of a market with few resources, by dynamic programming over their subsets.

A set of resources is an integer, with one bit for each. Let best[k, S] be the most that the first k
owners can get from the set S, each using at most one of its bundles B:

    best[k + 1, S] = max(best[k, S], max over B within S of value(B) + best[k, S without B]).

The table is (owners + 1, 2 ** resources). A walk back through it finds each owner's bundle.
"""

import numpy as np

from policies.arrays import Floats, Ints
from policies.kernels.jit import kernel


@kernel
def best_values(masks: Ints, starts: Ints, values: Floats, resources: int) -> Floats:
    """The value that each owner gets. Its bundles, as bit sets, run from its start to the next."""
    owners, subsets = len(starts) - 1, 1 << resources
    best = np.zeros((owners + 1, subsets))
    for owner in range(owners):
        for free in range(subsets):
            best[owner + 1, free] = best[owner, free]
        for k in range(starts[owner], starts[owner + 1]):
            others = rest = (subsets - 1) & ~masks[k]
            while True:  # over every subset of the other resources
                total = best[owner, rest] + values[k]
                best[owner + 1, rest | masks[k]] = max(best[owner + 1, rest | masks[k]], total)
                if rest == 0:
                    break
                rest = (rest - 1) & others
    chosen, free = np.zeros(owners), subsets - 1
    for owner in range(owners - 1, -1, -1):
        for k in range(starts[owner], starts[owner + 1]):
            fits = masks[k] & ~free == 0
            if fits and best[owner, free & ~masks[k]] + values[k] == best[owner + 1, free]:
                chosen[owner], free = values[k], free & ~masks[k]
                break
    return chosen
