"""Two bidders with uniform values under a first price, in closed form.

From Kaplan and Zamir, "Asymmetric first-price auctions with uniform distributions" (2012).
"""

import numpy as np


def revenue_and_efficiency(weak, strong):
    """Each is a range of values, and the strong one starts higher."""
    (a1, b1), (a2, b2) = weak, strong
    ranks = (np.arange(2000) + 0.5) / 2000
    v1, v2 = a1 + (b1 - a1) * ranks[:, None], a2 + (b2 - a2) * ranks
    lowest = (a1 + a2) / 2
    if lowest >= b1:  # the strong bidder always bids the weak one's highest value
        return b1, 1.0
    highest = (b1 * b2 - lowest**2) / (b1 - a1 + b2 - a2)
    bids = np.linspace(lowest, highest, 100_001)[1:]

    def value_that_bids(own_low, own_high, other_low):
        gap = other_low - own_low

        def term(bid):
            return (lowest - bid) * np.exp(np.minimum(gap / (2 * (lowest - bid)), 600))

        at_top = gap**2 / (own_high - own_low) - 4 * (other_low - highest)
        return own_low + gap**2 / (at_top * term(bids) / term(highest) + 4 * (other_low - bids))

    bid1 = np.minimum(np.interp(v1, value_that_bids(a1, b1, a2), bids), v1)
    bid2 = np.interp(v2, value_that_bids(a2, b2, a1), bids)
    welfare = np.where(bid1 > bid2, v1, v2)
    return np.maximum(bid1, bid2).mean(), (welfare / np.maximum(v1, v2)).mean()
