"""Callouts that are not on a dimension: in notes, attributes, leaders and tables."""
