"""How a config wants its results shown: its table, its figures and the published values."""
