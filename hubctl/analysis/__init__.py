"""Questions about one case that take several solves."""
