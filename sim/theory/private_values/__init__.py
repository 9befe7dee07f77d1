"""The Bayes–Nash equilibrium of a sale of identical lots to bidders with private values.

    coverage       reads a scenario as a `sale`, or refuses it
    solver         repeats a `sweep` until the bid `curves` stand still
    sweep          goes forward for `beliefs`, and backward for `prospects` and stakes
    first_price    the bids of one first-price auction, given the stakes
    play           rounds on fresh draws, for the `figures` and for the `check` by a best response
    equilibrium    the result, and the `script` that plays its bids in a market

docs/methods.md has the mathematics.
"""
