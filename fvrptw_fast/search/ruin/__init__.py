"""The ruin method: chains of annealed steps, and how they share the threads and the time."""
