"""The improvement phase of the method `ruin`: ruin and recreate under simulated annealing."""
