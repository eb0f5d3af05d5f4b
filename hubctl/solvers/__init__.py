"""The only code that calls a solver and reads its status."""
