"""Reads the cells of tables as a `ColumnMapping` says. Nothing here guesses."""
