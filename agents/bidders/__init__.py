"""The Mesa bidders: one that plans, and one that follows a script."""
