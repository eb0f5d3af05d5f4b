"""Networks: the type, the readers for users' files, the benchmarks and the generator."""
