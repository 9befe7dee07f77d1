"""Folders of results: written atomically, by one writer, and never over something else."""
