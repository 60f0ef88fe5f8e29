"""A part's characteristics, their numbers, and their workbook."""
