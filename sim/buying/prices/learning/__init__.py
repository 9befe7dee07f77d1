"""The statistics of prices: effects of columns, their errors, and drift between sales."""
