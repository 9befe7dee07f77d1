"""Scenario files: TOML, CATS and CSV."""
