"""Long work: where it runs, its progress, and stopping it."""
