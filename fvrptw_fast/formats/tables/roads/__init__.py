"""The travel tables: lists and matrices."""
