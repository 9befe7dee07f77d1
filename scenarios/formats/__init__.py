"""Scenario files: TOML, CSV, workbooks, CATS and the JSON of SATS."""
