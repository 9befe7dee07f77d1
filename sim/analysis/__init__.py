"""From tables to statistics."""
