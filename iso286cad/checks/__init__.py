"""The rules of `check`: on one callout, and on mates across files."""
