"""How a DXF file stores its tags: as text or binary, and in which code page."""
