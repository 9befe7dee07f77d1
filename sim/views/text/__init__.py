"""Results in words and listings, for the terminal, the reports and notebooks alike.

It lies below the results, so that each can show itself, and names their classes only as types.
"""
