"""The order of sale and the reserves that serve a seller best.

`search` races the candidates that `moves` proposes, in markets that `uncertainty` draws. `study`
runs that search, and judges its winner on runs that the search never saw, and under other
`assumptions`. `keeping` reads what unsold lots are worth to the seller.
"""

from sim.studies.arrangement.study import Arrangement, arrange

__all__ = ["Arrangement", "arrange"]
