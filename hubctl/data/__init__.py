"""Where networks come from: benchmarks, users' files, and the changes made while reading."""
