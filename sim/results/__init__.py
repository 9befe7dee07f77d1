"""What a run leaves: its tables, and the statistics of them."""
