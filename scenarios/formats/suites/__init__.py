"""The files of two test suites: CATS, and SATS with its JSON."""
