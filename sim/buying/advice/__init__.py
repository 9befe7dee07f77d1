"""Advice for one real buyer: the most to bid on each lot, whatever has happened by then.

A `buyer.Buyer` is made from a `shortlist` and a model of prices, or from a scenario's bidder. With
the results `so_far` it poses a `Problem`, which the exact solver turns into a `plan.Plan`.
`outlook` says what to expect of the plan, and `replay` plays it against real prices.

Inside this package money is counted at the hammer, before any buyer's premium.
"""
