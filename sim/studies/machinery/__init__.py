"""What all kinds of study share: their jobs, their folders, and the measures of their runs."""
