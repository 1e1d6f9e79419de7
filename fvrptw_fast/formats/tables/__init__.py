"""Planners' tables in CSV files and workbooks.

`files/` gets the cells out of a file. `inference/` works out what the columns mean, and returns a
`ColumnMapping`. `reading/` then reads the cells as that mapping says.
"""
