"""HTML pages of a case, of a run and of a folder of runs. Each needs no other file."""
