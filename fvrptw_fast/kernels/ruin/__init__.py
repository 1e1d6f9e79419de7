"""The improvement phase of the method `ruin`."""
