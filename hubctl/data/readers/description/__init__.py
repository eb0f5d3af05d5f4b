"""A description says where everything of a network is. docs/descriptions.md has its keys."""
