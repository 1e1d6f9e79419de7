"""CSV files and workbooks, before any cell has a meaning."""
