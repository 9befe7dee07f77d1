"""Beliefs about the best rival bids. Start at `base`."""
