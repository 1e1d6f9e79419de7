"""The improvement phase of the method `vnd`: a variable neighbourhood descent."""
