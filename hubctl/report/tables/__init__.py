"""A run's results as a table, in any format."""
