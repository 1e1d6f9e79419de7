"""Gets cells out of CSV files and workbooks, and writes workbooks. No cell has a meaning here."""
