"""The rules of real fleets, with a module for each. The search meets them only through hooks."""
