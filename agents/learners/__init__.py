"""Learners turn what a bidder saw into beliefs about the best rival bids."""
