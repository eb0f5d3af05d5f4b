"""One case: check its settings, load its data, solve it, and verify the answer."""
