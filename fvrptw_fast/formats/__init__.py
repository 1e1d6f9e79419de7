"""A module for each file format. `reading` chooses among them by a file's content."""
