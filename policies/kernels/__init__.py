"""The Numba kernels of planning. They know only arrays, and trust them: the callers validate.

Terms:
    state    What the bidder has won so far, as far as it matters: see `policies.problem.graph`.
    level    An amount of money d, in whole ticks: from 0 to the endowment.
    belief   The distribution of the best rival bid in one auction. F(z) is the chance that bid z
             wins.
    V(s, d)  The expected utility at the end of the round, from state s with d left.

At the end, V(s, d) = worth(s) + utility(d). Before that, with W and L the values of the states
after a win and a loss, and r what a win adds at once,

    V(s, d) = L(d) + max(0, max over z ≤ d of F(z) · (W(d − z) + r − L(d))).

States are numbered in auction order, so one pass from the last to the first solves this. That
backward induction stands five times, since each case has a much quicker form of its own:

    exact         over every level, where only who wins matters
    unbudgeted    with no levels at all, where the budget cannot bind
    by_price      where the rival's bid is paid, or tells of later prices
    by_history    over a tree of who has won so far, one path at a time
    grid          over a few amounts of continuous money

Each names its plain twin: the slow, obvious program that a test holds it to.
"""
