"""What a table of bids means: its headings, its shapes, and the names in its cells."""
