"""Telling a user's Python objects apart, so that only the same work is ever reused.

A run resumes, and a study keeps its finished jobs, only if the user's scripts, learners and solvers
still do what they did. A name cannot tell that, so three things are checked:

    fingerprints    A digest of an object's code and state, and of all that the code names.
    dependencies    Whether that code can take anything from outside, judged by its libraries.
    inputs          If it can, a digest of each file that it opened as it ran.

Work is reused when the fingerprint and the inputs are the same. Where either cannot be established,
`why_unverifiable` has the reason: a study then does the work again, and a run refuses or warns.

`objects` finds the user's objects in a scenario, and `labels` names them in tables. `libraries`
tells a user's code from a library's, and `stored_names` keeps our own names the same when we move
code. `source` is the digest of our own code, which marks stored results.
"""
