"""Sweeps: the grid of settings, its folder, and running it here or on a Dask cluster."""
