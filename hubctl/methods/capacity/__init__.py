"""`method: auto` for one sample of the capacitated models: Benders cuts, then relaxation."""
