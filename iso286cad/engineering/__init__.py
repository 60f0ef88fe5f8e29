"""Choosing a fit, and how it behaves in service."""
