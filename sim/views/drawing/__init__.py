"""The parts that figures are made of, and the figures of a market and of policies."""
