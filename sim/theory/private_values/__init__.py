"""The Bayes–Nash equilibrium of a sale of identical lots to bidders with private values.

Each bidder wants one lot, and leaves once it has it. Bidders who are alike are one *kind*, and
share a bid curve for each auction: a rising function of their value and of the price before.

    coverage       reads a scenario as a `sale`, or refuses it
    solver         repeats an `iteration` until the bid `curves` stand still
    iteration      goes forward for the `beliefs`, and backward for the `continuation` values
    first_price    the bids of one first-price auction, given what each bidder has at stake
    play           rounds on fresh draws, for the `figures` and for the `check` by a best response
    equilibrium    the result, and the `script` that plays its bids in a market
"""
