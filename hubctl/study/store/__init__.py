"""A run's folder, and the files that are written to it."""
