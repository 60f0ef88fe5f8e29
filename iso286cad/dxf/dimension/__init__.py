"""Callouts on dimensions."""
