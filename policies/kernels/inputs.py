"""A problem and its beliefs, as the arrays that kernels take."""

from typing import NamedTuple

from policies.arrays import Floats, Ints

# The floor of an event that could harm. It counts as a bid of 0, which cannot be withheld.
NO_PASS = -1


class PackedBeliefs(NamedTuple):
    """The beliefs are the useful resources' and then the events', or else one for each state."""

    links: Ints  # (deciding states, 3) the belief, and the states after a win and a loss
    components: Floats  # every belief's rows of (weight, mean, sd), in ticks
    starts: Ints  # each belief's first row, and then the number of rows
    floors: Ints  # each belief's least allowed bid


class PackedGaussians(NamedTuple):
    """The same, where each belief is one Gaussian."""

    links: Ints
    moments: Floats  # (beliefs, 2) the mean and sd, in money
    floors: Ints


class Payoffs(NamedTuple):
    """What the end of the round, and each win, is worth to the bidder."""

    worth: Floats  # (states,) of the best bundle completed
    rewards: Floats  # (deciding states,) added by a win at once
    utilities: Floats  # (levels,) of the money left
    linear: bool  # whether those are linear in money
    noise: float  # a smaller gain is rounding, and the bidder passes
