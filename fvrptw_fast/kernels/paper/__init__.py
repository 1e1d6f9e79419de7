"""The improvement phase of the method `paper`: the paper's local search by swaps."""
