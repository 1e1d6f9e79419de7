"""The Python side of the search: preparation, slices of work, the clock and the threads."""
