"""The improvement phase of the method `vnd`."""
