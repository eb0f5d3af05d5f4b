"""What a given network earns, and whether it keeps the rules."""
