"""The formulations of the design problem as PuLP models."""
