"""Drawing and deriving all that a scenario leaves open."""
