"""STEP files (ISO 10303-21) to callouts, and edits to STEP files."""
