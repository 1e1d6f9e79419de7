"""Turns an instance into the kernels' arrays, and their tours back into routes."""
