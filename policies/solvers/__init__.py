"""Solvers, which turn a problem and beliefs into a policy. Start at `policy`."""
