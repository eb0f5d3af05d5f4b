"""The relaxation with multipliers for each pair, which serves every case."""
