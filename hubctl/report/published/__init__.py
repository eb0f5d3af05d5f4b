"""The published tables, and their comparison with ours."""
