"""Find files, run a function on each, and write safely. Nothing here knows what a drawing is."""
