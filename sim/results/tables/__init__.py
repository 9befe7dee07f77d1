"""A run's tables: their columns, gathering their rows, and reading them back."""
