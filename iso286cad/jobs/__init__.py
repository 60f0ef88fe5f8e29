"""Annotate, check, settings, batches, safe file output."""
