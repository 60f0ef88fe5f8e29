"""The texts of a file, and edits to them.

A *slot* is the tags of a record that hold one text, and a *piece* is that text with its place on the sheet.
A *chain* is pieces that read on from one another, as those of an exploded callout do, and a *passage* is the
words of chains as one string.
"""
