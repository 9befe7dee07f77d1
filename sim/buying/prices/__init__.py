"""From the published results of real sales to beliefs about the prices at the next one.

`learning` holds the statistics, which know nothing of files. `fitting` gives them the results that
`sim.buying.reading` has read, and makes a `model.PriceModel`. `checking` tries that on a sale that
it has not seen.
"""
