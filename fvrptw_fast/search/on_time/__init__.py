"""Searches for the cheapest plan that has nobody late on a given share of days."""
