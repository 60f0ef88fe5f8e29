"""The settings, the mates file, and the names of the rules."""
