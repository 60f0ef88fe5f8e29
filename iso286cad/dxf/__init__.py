"""DXF: file to callouts, edits to file."""
