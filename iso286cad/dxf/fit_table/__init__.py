"""The table of fits on the sheet."""
