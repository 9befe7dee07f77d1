"""Telling a user's Python objects apart, so that only the same work is ever reused."""
