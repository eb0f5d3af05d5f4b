"""From a config to stored, verified results. Nothing here knows a model by name."""
