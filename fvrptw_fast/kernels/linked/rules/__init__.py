"""The rules of real fleets, a file for each. The search meets them only through hooks."""
