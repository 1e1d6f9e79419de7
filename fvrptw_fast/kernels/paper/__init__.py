"""The improvement phase of the method `paper`."""
