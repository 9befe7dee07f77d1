"""A problem and its beliefs, as the arrays that kernels take."""

from typing import NamedTuple

from policies.arrays import Floats, Ints

PASS = -1  # in place of a bid

# The columns of `transitions`, which has a row for each state that is not final: the index of its
# belief, and the states after a win and a loss.
BELIEF, WIN, LOSE = 0, 1, 2

# The floor of an event that could harm. It counts as a bid of 0, which cannot be withheld.
NO_PASS = -1

NEVER_VISITED = -1.0  # in place of a count of the rival bids that were seen in a state


class PackedBeliefs(NamedTuple):
    """The beliefs are the useful resources' and then the events', or else one for each state."""

    transitions: Ints  # (deciding states, 3)
    components: Floats  # every belief's rows of (weight, mean, sd), in ticks
    starts: Ints  # each belief's first row, and then the number of rows
    floors: Ints  # each belief's least allowed bid


class PackedGaussians(NamedTuple):
    """The same, where each belief is one Gaussian."""

    transitions: Ints
    moments: Floats  # (beliefs, 2) the mean and sd, in money
    floors: Ints


class Payoffs(NamedTuple):
    """What the end of the round, and each win, is worth to the bidder."""

    worth: Floats  # (states,) of the best bundle completed
    rewards: Floats  # (deciding states,) added by a win at once
    utilities: Floats  # (levels,) of the money left
    linear: bool  # whether those are linear in money
    noise: float  # a smaller gain is rounding, and the bidder passes
