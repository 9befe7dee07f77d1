"""Keeping long work in hand: reporting its progress, and stopping it."""
