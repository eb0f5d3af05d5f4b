"""Where cases run: worker processes, or a cluster."""
