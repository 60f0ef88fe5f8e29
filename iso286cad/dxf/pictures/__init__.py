"""Sheets and close-ups, drawn by ezdxf."""
