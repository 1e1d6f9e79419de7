"""The Python side of the search: compiling the instance, slices of work, the clock and threads."""
