"""The values that options may take. `--help` reads them, so this file imports nothing."""

DEFAULT_ALPHA = 0.9
DEFAULT_DAYS = 10_000

ARITHMETICS = ("triangular", "exact")
METHODS = ("paper", "vnd", "ruin", "optimal")
OBJECTIVES = ("cost", "vehicles")
ENGINES = ("numba", "python")
ROUNDINGS = ("none", "round", "dimacs", "thousandths")
