"""The stops and the vehicles, read by the roles of their columns."""
