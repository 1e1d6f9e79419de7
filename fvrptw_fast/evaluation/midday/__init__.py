"""A day that is under way: what is done, the problem that is left, and the two as one plan."""
