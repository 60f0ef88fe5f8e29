"""A DWG file as a DXF drawing, with what the conversion lost."""
