"""The keys of a scenario, and the checks on them."""
