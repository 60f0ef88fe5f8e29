"""The release check: rules for single callouts, and mates across files."""
