"""The Python side of `ruin`: chains of annealed steps, and how they share threads and time."""
