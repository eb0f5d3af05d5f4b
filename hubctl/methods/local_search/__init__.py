"""Local search over hubs, for any family of models. No proof depends on it."""
